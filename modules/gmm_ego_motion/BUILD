load("//tools/build:rules.bzl", "odobench_benchmark", "odobench_library", "odobench_proto", "odobench_test")

package(default_visibility = ["//:method_users"])

odobench_proto(
    name = "gmm_options_proto",
    deps = ["//modules/api:option_rules_proto"],
)

odobench_library(
    name = "stages",
    srcs = [
        "components.cc",
        "doppler.cc",
    ],
    hdrs = [
        "components.h",
        "doppler.h",
    ],
    visibility = ["//visibility:private"],
    deps = [
        ":gmm_options_proto",
        "//modules/common:geometry",
        "//modules/common:statistics",
        "//modules/common/radar_targets:mixture",
        "//modules/common/radar_targets:scan_to_scan",
        "//modules/common/radar_targets:solver",
    ],
)

odobench_library(
    name = "gmm_ego_motion",
    srcs = [
        "gmm.cc",
        "registration.cc",
    ],
    hdrs = ["registration.h"],
    deps = [
        ":gmm_options_proto",
        ":stages",
        "//modules/api",
        "//modules/common/radar_targets:scan_to_scan",
    ],
    alwayslink = True,
)

odobench_test(
    name = "gmm_test",
    srcs = [
        "gmm_test.cc",
        "stages_test.cc",
    ],
    deps = [
        ":gmm_ego_motion",
        ":stages",
        "//modules/common:geometry",
        "//modules/common/testing:target_scene",
    ],
)

odobench_benchmark(
    name = "benchmark",
    deps = [
        ":gmm_ego_motion",
        ":stages",
        "//modules/common/testing:target_benchmark",
        "//modules/common/testing:target_scene",
    ],
)
