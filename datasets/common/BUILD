load("//tools/build:moved.bzl", "former_labels")
load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//datasets:__subpackages__"])

odobench_library(
    name = "common",
    srcs = [
        "stamp_order.cc",
        "streams.cc",
    ],
    hdrs = [
        "stamp_order.h",
        "streams.h",
    ],
    deps = [
        "//datasets/api",
        "//datasets/formats/cloud",
        "//datasets/formats/trajectory:calibration_line",
        "//datasets/formats/trajectory:poses",
        "//datasets/io:bytes",
        "//datasets/io:file",
        "//datasets/io:text_table",
        "//modules/common:geometry",
        "//modules/common:statistics",
    ],
)

odobench_library(
    name = "simulated_settings",
    deps = [
        ":corrected_defaults",
        "//datasets/api",
        "//datasets/io:file",
    ],
)

odobench_library(
    name = "imu_file",
    deps = [":common"],
)

odobench_library(
    name = "navtech",
    deps = [
        ":common",
        "//datasets/formats/polar:polar_image",
    ],
)

odobench_test(
    name = "stamp_order_test",
    deps = [":common"],
)

odobench_library(
    name = "corrected_defaults",
    hdrs = ["corrected_defaults.h"],
    visibility = ["//:above_modules"],
)

former_labels()
