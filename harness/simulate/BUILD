load("//tools/build:rules.bzl", "odobench_library")

package(default_visibility = ["//:above_modules"])

odobench_library(
    name = "simulate",
    srcs = ["simulate_command.cc"],
    deps = [
        "//datasets/simulator:simulate",
        "//harness/cli:command",
        "//harness/cli:progress",
        "//modules/api:status",
    ],
    alwayslink = True,
)
