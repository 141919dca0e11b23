load("//tools/build:rules.bzl", "odobench_library")

package(default_visibility = ["//datasets:__subpackages__"])

odobench_library(
    name = "raw_cloud",
    deps = [
        ":cloud",
        ":target_fields",
        "//modules/api",
    ],
)

odobench_library(
    name = "target_fields",
    deps = ["//modules/common:geometry"],
)

odobench_library(
    name = "bin_layout",
    deps = [":raw_cloud"],
)

odobench_library(
    name = "cloud_file",
    srcs = [
        "cloud_file.cc",
        "headerless_cloud.cc",
        "headerless_cloud.h",
    ],
    hdrs = ["cloud_file.h"],
    deps = [
        ":bin_layout",
        ":raw_cloud",
        "//datasets/io:text_table",
        "//third_party/lzf",
    ],
)

odobench_library(
    name = "rings",
    visibility = ["//:above_modules"],
    deps = [
        ":laser_order",
        ":raw_cloud",
    ],
)

odobench_library(name = "laser_order")

odobench_library(
    name = "cloud",
    deps = [
        "//datasets/io:bytes",
        "//datasets/io:file",
        "//modules/api:odometry_proto",
        "//modules/common:geometry",
    ],
)
