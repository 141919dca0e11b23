load("//tools/build:rules.bzl", "odobench_test")

odobench_test(
    name = "accuracy_test",
    deps = [
        "//datasets/mulran",
        "//datasets/oxford",
        "//harness/testing:real_run",
        "//modules/common:geometry",
        "//modules/orora",
        "//modules/ransac",
    ],
)
