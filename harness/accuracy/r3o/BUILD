load("//tools/build:rules.bzl", "odobench_test")

odobench_test(
    name = "r3o_test",
    deps = [
        "//datasets/mulran",
        "//datasets/oxford",
        "//harness/testing:real_run",
        "//modules/common:geometry",
        "//modules/r3o",
    ],
)
