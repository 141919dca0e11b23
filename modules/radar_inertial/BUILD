load("//tools/build:rules.bzl", "odobench_library", "odobench_proto", "odobench_test")

odobench_proto(
    name = "radar_inertial_options_proto",
    deps = ["//modules/api:option_rules_proto"],
)

odobench_library(
    name = "evidence",
    hdrs = ["evidence.h"],
)

odobench_library(
    name = "targets",
    deps = [
        "//modules/api:odometry_proto",
        "//modules/common:statistics",
    ],
)

odobench_library(
    name = "doppler",
    deps = [
        ":evidence",
        ":targets",
        "//modules/common:statistics",
    ],
)

odobench_library(
    name = "matching",
    deps = [
        ":evidence",
        ":targets",
        "//modules/common:geometry",
    ],
)

odobench_library(
    name = "product_kernel",
    # Highway includes the file once for each instruction set.
    textual_hdrs = ["product_kernel.cc"],
    deps = ["//third_party/highway"],
)

odobench_library(
    name = "filter",
    srcs = [
        "error_layout.h",
        "filter.cc",
        "filter_forecasts.cc",
        "filter_prediction.cc",
    ],
    hdrs = ["filter.h"],
    deps = [
        ":evidence",
        ":product_kernel",
        ":radar_inertial_options_proto",
        "//modules/common:geometry",
        "//modules/common:statistics",
        "//modules/common/inertial:propagation",
    ],
)

odobench_library(
    name = "tracker",
    deps = [
        ":doppler",
        ":filter",
        ":matching",
        "//modules/api",
    ],
)

odobench_library(
    name = "radar_inertial",
    srcs = ["radar_inertial.cc"],
    visibility = ["//:method_users"],
    deps = [
        ":tracker",
        "//modules/api",
        "//modules/common/drawing",
    ],
    alwayslink = True,
)

odobench_test(
    name = "radar_inertial_test",
    deps = [
        ":doppler",
        ":filter",
        ":matching",
        ":product_kernel",
        ":radar_inertial",
        "//modules/common/testing:target_scene",
    ],
)
