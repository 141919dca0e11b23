load("//tools/build:rules.bzl", "odobench_library")

package(default_visibility = ["//:method_users"])

odobench_library(
    name = "gmm_ego_motion",
    srcs = [],
)
