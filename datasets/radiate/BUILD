load("//tools/build:rules.bzl", "odobench_library", "odobench_proto", "odobench_test")

odobench_proto(
    name = "settings_proto",
    deps = ["//modules/api:option_rules_proto"],
)

odobench_library(
    name = "radiate",
    srcs = [
        "index.cc",
        "index.h",
        "navigation.cc",
        "navigation.h",
        "radiate.cc",
        "scan_times.cc",
        "scan_times.h",
        "slips.cc",
        "slips.h",
        "truth.cc",
        "truth.h",
    ],
    visibility = ["//:above_modules"],
    deps = [
        ":settings_proto",
        "//datasets/common",
        "//datasets/formats/polar:polar_image",
        "//datasets/formats/trajectory:geodetic",
        "//modules/common:statistics",
    ],
    alwayslink = True,
)

odobench_test(
    name = "radiate_test",
    deps = [
        ":radiate",
        "//datasets/formats/trajectory",
        "//datasets/testing",
    ],
)
