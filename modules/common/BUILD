load("//tools/build:moved.bzl", "former_labels")
load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//visibility:public"])

odobench_library(
    name = "geometry",
    deps = ["//modules/api:odometry_proto"],
)

odobench_library(
    name = "planar_track",
    deps = [
        ":geometry",
        "//modules/api:odometry_proto",
    ],
)

odobench_library(
    name = "motion_check",
    deps = [
        ":geometry",
        "//modules/api:odometry_proto",
    ],
)

odobench_test(
    name = "motion_check_test",
    deps = [":motion_check"],
)

odobench_library(
    name = "one_ahead",
    hdrs = ["one_ahead.h"],
    linkopts = ["-pthread"],
)

odobench_test(
    name = "geometry_test",
    deps = [
        ":geometry",
        ":planar_track",
    ],
)

odobench_library(
    name = "euler_angles",
    hdrs = ["euler_angles.h"],
)

odobench_library(
    name = "search",
    hdrs = ["search.h"],
)

odobench_library(
    name = "statistics",
    hdrs = ["statistics.h"],
)

odobench_test(
    name = "statistics_test",
    deps = [":statistics"],
)

former_labels()
