load("//tools/build:rules.bzl", "odobench_library", "odobench_proto", "odobench_test")

odobench_library(
    name = "radar_gyro",
    srcs = ["radar_gyro.cc"],
    visibility = ["//:method_users"],
    deps = [
        ":stages",
        "//modules/api",
        "//modules/common:motion_check",
        "//modules/common:planar_track",
    ],
    alwayslink = True,
)

odobench_proto(
    name = "options_proto",
    deps = [
        "//modules/api:option_rules_proto",
        "//modules/common/cfear:options_proto",
    ],
)

STAGES = [
    "gyroscope",
    "heading_filter",
    "referee",
    "step_covariance",
]

odobench_library(
    name = "stages",
    srcs = [stage + ".cc" for stage in STAGES],
    hdrs = [stage + ".h" for stage in STAGES],
    deps = [
        ":options_proto",
        "//modules/common:geometry",
        "//modules/common:statistics",
        "//modules/common/cfear:tracker",
        "//modules/common/inertial:imu_noise",
        "//modules/common/inertial:turn_match",
    ],
)

odobench_test(
    name = "radar_gyro_test",
    deps = [
        ":radar_gyro",
        ":stages",
        "//modules/common/testing:polar_scene",
    ],
)
