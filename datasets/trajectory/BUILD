load("//tools/build:rules.bzl", "odobench_library")

package(default_visibility = ["//:above_modules"])

odobench_library(
    name = "trajectory",
    deps = [
        "//datasets/api:sequence_proto",
        "//modules/common:geometry",
    ],
)

odobench_library(
    name = "axes",
    deps = [":trajectory"],
)

odobench_library(
    name = "trajectory_text",
    deps = [":trajectory"],
)
