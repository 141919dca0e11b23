load("//tools/build:moved.bzl", "former_labels")
load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//modules:__subpackages__"])

odobench_library(
    name = "timed_point",
    hdrs = ["timed_point.h"],
)

odobench_library(
    name = "voxel_grid",
    deps = [":timed_point"],
)

odobench_library(
    name = "deskew",
    deps = [":timed_point"],
)

odobench_library(
    name = "moments_kernel",
    visibility = ["//visibility:private"],
    deps = ["//third_party/highway"],
)

odobench_library(
    name = "voxel_map",
    deps = [
        ":moments_kernel",
        ":voxel_grid",
        "//modules/api:status",
    ],
)

odobench_library(name = "normal_equations")

odobench_library(
    name = "agreement",
    deps = [":normal_equations"],
)

odobench_library(
    name = "observability",
    hdrs = ["observability.h"],
    deps = [":normal_equations"],
)

odobench_library(
    name = "ply_writer",
    visibility = ["//visibility:public"],
    deps = ["//modules/api:odometry_proto"],
)

odobench_test(
    name = "cloud_test",
    deps = [
        ":agreement",
        ":deskew",
        ":normal_equations",
        ":ply_writer",
        ":voxel_grid",
        ":voxel_map",
        "//modules/common:geometry",
        "//third_party/highway",
    ],
)

former_labels()
