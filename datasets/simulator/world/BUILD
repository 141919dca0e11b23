load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//:above_modules"])

odobench_library(
    name = "world",
    srcs = [
        "car.cc",
        "motion.cc",
        "props.cc",
        "props.h",
        "road.cc",
        "scenery.cc",
        "terrain.cc",
        "traffic.cc",
        "world.cc",
    ],
    hdrs = [
        "grid.h",
        "motion.h",
        "random.h",
        "road.h",
        "scenery.h",
        "solid.h",
        "spline.h",
        "terrain.h",
        "traffic.h",
        "world.h",
    ],
    deps = ["//modules/common:geometry"],
)

odobench_test(
    name = "world_test",
    deps = [":world"],
)
