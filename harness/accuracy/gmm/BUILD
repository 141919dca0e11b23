load("//tools/build:rules.bzl", "odobench_test")

odobench_test(
    name = "accuracy_test",
    deps = [
        "//datasets/nuscenes",
        "//harness/testing:real_run",
        "//modules/gmm_ego_motion",
    ],
)
