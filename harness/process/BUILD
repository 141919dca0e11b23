load("//tools/build:rules.bzl", "odobench_library")

package(default_visibility = ["//:above_modules"])

odobench_library(
    name = "subprocess",
    deps = ["//modules/api:status"],
)

odobench_library(name = "usage")
