load("//tools/build:rules.bzl", "odobench_test")

odobench_test(
    name = "radiate_test",
    deps = [
        "//datasets/folder",
        "//harness/testing:real_run",
        "//modules/common:geometry",
        "//modules/orora",
        "//modules/r3o",
    ],
)
