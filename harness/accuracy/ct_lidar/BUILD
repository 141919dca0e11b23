load("//tools/build:rules.bzl", "odobench_test")

odobench_test(
    name = "accuracy_test",
    deps = [
        "//datasets/kitti",
        "//datasets/oxford",
        "//harness/testing:real_run",
        "//modules/ct_lidar",
    ],
)
