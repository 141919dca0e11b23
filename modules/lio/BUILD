load("//tools/build:rules.bzl", "odobench_benchmark", "odobench_library", "odobench_proto", "odobench_test")

package(default_visibility = ["//visibility:private"])

odobench_proto(
    name = "lio_options_proto",
    deps = ["//modules/api:option_rules_proto"],
)

odobench_library(
    name = "plane_kernel",
    deps = ["//third_party/highway"],
)

odobench_library(
    name = "stages",
    srcs = [
        "filter.cc",
        "imu_trust.cc",
        "plane_map.cc",
        "process_noise.cc",
        "registration.cc",
        "start_search.cc",
        "step_covariance.cc",
        "sweep.cc",
        "sweep_errors.cc",
        "sweep_path.cc",
    ],
    hdrs = [
        "filter.h",
        "float4.h",
        "imu_trust.h",
        "plane_map.h",
        "process_noise.h",
        "registration.h",
        "start_search.h",
        "step_covariance.h",
        "sweep.h",
        "sweep_errors.h",
        "sweep_path.h",
    ],
    deps = [
        ":lio_options_proto",
        ":plane_kernel",
        "//modules/api:odometry_proto",
        "//modules/common:geometry",
        "//modules/common:statistics",
        "//modules/common/cloud:agreement",
        "//modules/common/cloud:observability",
        "//modules/common/cloud:timed_point",
        "//modules/common/cloud:voxel_grid",
        "//modules/common/inertial:imu_buffer",
        "//modules/common/inertial:propagation",
    ],
)

odobench_library(
    name = "lio",
    srcs = ["lio.cc"],
    visibility = ["//:method_users"],
    deps = [
        ":stages",
        "//modules/api",
        "//modules/common:geometry",
        "//modules/common:statistics",
    ],
    alwayslink = True,
)

odobench_library(
    name = "test_walk",
    testonly = True,
    deps = [
        "//modules/common:geometry",
        "//modules/common/testing:box_world",
    ],
)

odobench_test(
    name = "stages_test",
    deps = [
        ":plane_kernel",
        ":stages",
        ":test_walk",
        "//third_party/highway",
    ],
)

odobench_test(
    name = "lio_test",
    deps = [
        ":lio",
        ":test_walk",
    ],
)

odobench_benchmark(
    name = "benchmark",
    deps = [
        ":lio",
        ":stages",
        ":test_walk",
    ],
)
