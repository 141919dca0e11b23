load("//tools/build:rules.bzl", "odobench_library", "odobench_proto", "odobench_test")

odobench_proto(
    name = "settings_proto",
    deps = ["//modules/api:option_rules_proto"],
)

odobench_library(
    name = "rings",
    deps = ["//modules/common:geometry"],
)

odobench_library(
    name = "kitti",
    srcs = [
        "calibration.cc",
        "calibration.h",
        "odometry.cc",
        "published.h",
        "raw.cc",
        "velodyne.cc",
        "velodyne.h",
    ],
    visibility = ["//:above_modules"],
    deps = [
        ":rings",
        ":settings_proto",
        "//datasets/common",
    ],
    alwayslink = True,
)

odobench_test(
    name = "kitti_test",
    deps = [
        ":kitti",
        ":rings",
        "//datasets/common",
        "//datasets/testing",
    ],
)
