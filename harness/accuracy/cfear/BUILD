load("//tools/build:rules.bzl", "odobench_test")

odobench_test(
    name = "cfear_test",
    deps = [
        "//datasets/oxford",
        "//harness/testing:real_run",
        "//modules/cfear",
        "//modules/common:geometry",
        "//modules/r3o",
    ],
)
