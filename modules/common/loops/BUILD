load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//visibility:public"])

odobench_library(
    name = "scales",
    hdrs = ["scales.h"],
    deps = [
        "//modules/api:sensor_traits",
        "//modules/common:geometry",
    ],
)

odobench_library(
    name = "revisit",
    hdrs = ["revisit.h"],
)

odobench_library(
    name = "doppler",
    deps = ["//modules/api:odometry_proto"],
)

odobench_library(
    name = "scan",
    deps = [
        ":doppler",
        ":scales",
        "//modules/common/cloud:deskew",
        "//modules/common/polar:k_strongest",
    ],
)

odobench_library(
    name = "voxel_means",
    hdrs = ["voxel_means.h"],
    deps = ["//modules/common/cloud:voxel_grid"],
)

odobench_library(
    name = "point_tree",
    deps = ["//third_party/nanoflann"],
)

odobench_library(
    name = "patches",
    deps = [
        ":point_tree",
        ":scales",
        ":voxel_means",
    ],
)

odobench_library(
    name = "place",
    deps = [
        ":scales",
        "//modules/common:search",
        "//third_party/opencv:imgproc",
    ],
)

odobench_library(
    name = "local_map",
    deps = [
        ":patches",
        ":place",
    ],
)

odobench_library(
    name = "match",
    deps = [
        ":local_map",
        "//modules/common:statistics",
    ],
)

odobench_library(
    name = "pose_graph",
    deps = ["//third_party/ceres"],
)

odobench_library(
    name = "prediction",
    deps = [
        ":pose_graph",
        "//modules/common:geometry",
    ],
)

odobench_library(
    name = "track",
    deps = [
        ":pose_graph",
        "//modules/common:geometry",
    ],
)

odobench_library(
    name = "mapper",
    deps = [
        ":local_map",
        ":scan",
        ":track",
    ],
)

odobench_library(
    name = "chain",
    deps = [
        ":match",
        ":track",
        "//modules/common:statistics",
    ],
)

odobench_library(
    name = "loop_search",
    deps = [
        ":match",
        ":prediction",
        ":revisit",
        ":track",
    ],
)

odobench_library(
    name = "loop_closer",
    deps = [
        ":chain",
        ":loop_search",
    ],
)

odobench_library(
    name = "map_pieces",
    deps = [
        ":voxel_means",
        "//modules/api:odometry_proto",
    ],
)

odobench_library(
    name = "misfit_meter",
    deps = [
        ":match",
        ":scan",
        ":track",
    ],
)

odobench_library(
    name = "back_end",
    deps = [
        ":loop_closer",
        ":map_pieces",
        ":mapper",
        ":misfit_meter",
        "//modules/api",
    ],
)

odobench_test(
    name = "doppler_test",
    deps = [":doppler"],
)

odobench_test(
    name = "pose_graph_test",
    deps = [":prediction"],
)

odobench_test(
    name = "back_end_test",
    deps = [":back_end"],
)
