load("//tools/build:rules.bzl", "odobench_library")

package(default_visibility = ["//harness:__subpackages__"])

odobench_library(
    name = "commands",
    srcs = [
        "completion.cc",
        "describe.cc",
        "inspect.cc",
        "run_experiment.cc",
        "run_experiment.h",
    ],
    deps = [
        "//datasets/api",
        "//harness/cli:command",
        "//harness/experiment",
        "//harness/replay",
        "//harness/run:batch",
        "//modules/api",
        "//modules/common:geometry",
        "//reports:report",
    ],
    alwayslink = True,
)
