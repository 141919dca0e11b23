load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//:above_modules"])

odobench_library(
    name = "report",
    srcs = ["report_command.cc"],
    deps = [
        "//datasets/io:file",
        "//harness/cli:command",
        "//modules/api:spelling",
        "//reports:baseline",
        "//reports:merge",
        "//reports:report",
        "//reports:result_store",
    ],
    alwayslink = True,
)

odobench_test(
    name = "report_command_test",
    deps = [
        ":report",
        "//reports/testing:example_runs",
    ],
)
