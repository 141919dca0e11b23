load("//tools/build:rules.bzl", "odobench_library")

package(default_visibility = ["//:method_users"])

odobench_library(
    name = "multi_radar",
    srcs = [],
)
