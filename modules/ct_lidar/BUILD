load("//tools/build:rules.bzl", "odobench_benchmark", "odobench_library", "odobench_proto", "odobench_test")

package(default_visibility = ["//visibility:private"])

odobench_proto(
    name = "ct_lidar_options_proto",
    deps = ["//modules/api:option_rules_proto"],
)

odobench_library(
    name = "stages",
    srcs = [
        "judge.cc",
        "landmark_speed.cc",
        "locate.cc",
        "motion.cc",
        "points_along_axis.cc",
        "registration.cc",
        "search.cc",
        "surface_map.cc",
        "sweep.cc",
    ],
    hdrs = [
        "degeneracy.h",
        "judge.h",
        "landmark_speed.h",
        "locate.h",
        "motion.h",
        "points_along_axis.h",
        "registration.h",
        "search.h",
        "surface_map.h",
        "sweep.h",
    ],
    deps = [
        ":ct_lidar_options_proto",
        "//modules/api:odometry_proto",
        "//modules/common:geometry",
        "//modules/common:search",
        "//modules/common:statistics",
        "//modules/common/cloud:agreement",
        "//modules/common/cloud:deskew",
        "//modules/common/cloud:normal_equations",
        "//modules/common/cloud:observability",
        "//modules/common/cloud:voxel_grid",
        "//modules/common/cloud:voxel_map",
    ],
)

odobench_library(
    name = "sweep_image",
    deps = [
        ":stages",
        "//modules/api",
        "//modules/common/drawing",
    ],
)

odobench_library(
    name = "ct_lidar",
    srcs = ["ct_lidar.cc"],
    visibility = ["//:method_users"],
    deps = [
        ":stages",
        ":sweep_image",
        "//modules/api",
        "//modules/common:geometry",
        "//modules/common:one_ahead",
    ],
    alwayslink = True,
)

odobench_test(
    name = "stages_test",
    deps = [
        ":stages",
        "//modules/common/testing:box_world",
    ],
)

odobench_test(
    name = "ct_lidar_test",
    deps = [
        ":ct_lidar",
        "//modules/common/testing:box_world",
    ],
)

odobench_benchmark(
    name = "benchmark",
    deps = [
        ":ct_lidar",
        ":stages",
        "//modules/common/testing:box_world",
    ],
)
