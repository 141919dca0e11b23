load("//tools/build:rules.bzl", "odobench_library")

package(default_visibility = ["//visibility:public"])

odobench_library(
    name = "targets",
    deps = [
        "//modules/api:odometry_proto",
        "//modules/common:geometry",
    ],
)

odobench_library(
    name = "scan_to_scan",
    deps = [
        ":targets",
        "//modules/api",
        "//modules/common:geometry",
        "//modules/common:planar_track",
        "//modules/common/drawing",
    ],
)

odobench_library(
    name = "test_scene",
    testonly = True,
    deps = [
        ":targets",
        "//modules/api",
        "//modules/common:geometry",
    ],
)

odobench_library(
    name = "frame_benchmark",
    testonly = True,
    hdrs = ["frame_benchmark.h"],
    deps = [
        ":test_scene",
        "//third_party/benchmark",
    ],
)
