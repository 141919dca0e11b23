load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//visibility:public"])

odobench_library(
    name = "k_strongest",
    srcs = [
        "k_strongest.cc",
        "power_kernels.cc",
        "power_kernels.h",
    ],
    hdrs = ["k_strongest.h"],
    deps = [
        "//modules/api:odometry_proto",
        "//third_party/highway",
    ],
)

odobench_library(
    name = "test_scene",
    testonly = True,
    deps = [
        "//modules/api",
        "//modules/common:geometry",
    ],
)

odobench_test(
    name = "k_strongest_test",
    deps = [":k_strongest"],
)
