load("//tools/build:rules.bzl", "odobench_benchmark", "odobench_library", "odobench_proto", "odobench_test")

package(default_visibility = ["//:method_users"])

odobench_proto(
    name = "gmm_options_proto",
    deps = ["//modules/api:option_rules_proto"],
)

odobench_library(
    name = "mixture_kernel",
    # Highway includes the file once for each instruction set.
    textual_hdrs = ["mixture_kernel.cc"],
    visibility = ["//visibility:private"],
    deps = ["//third_party/highway"],
)

odobench_library(
    name = "stages",
    srcs = [
        "doppler.cc",
        "mixture.cc",
        "solver.cc",
    ],
    hdrs = [
        "doppler.h",
        "mixture.h",
        "solver.h",
    ],
    visibility = ["//visibility:private"],
    deps = [
        ":gmm_options_proto",
        ":mixture_kernel",
        "//modules/common:geometry",
        "//modules/common/radar_targets:scan_to_scan",
        "//modules/common/radar_targets:targets",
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
        "//modules/common/radar_targets:test_scene",
        "//third_party/highway",
    ],
)

odobench_benchmark(
    name = "benchmark",
    deps = [
        ":gmm_ego_motion",
        ":stages",
        "//modules/common/radar_targets:frame_benchmark",
        "//modules/common/radar_targets:test_scene",
    ],
)
