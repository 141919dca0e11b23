workspace(name = "odobench")

load("//third_party/bazel:offline.bzl", "offline_bazel_repositories")

offline_bazel_repositories()
