load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//harness:__subpackages__"])

odobench_library(
    name = "explain",
    deps = [
        "//modules/common:geometry",
        "//modules/common/inertial:turn_match",
    ],
)

odobench_library(
    name = "doppler_match",
    deps = [
        ":explain",
        "//modules/common/inertial:propagation",
    ],
)

odobench_library(
    name = "watch",
    deps = [
        "//modules/api",
        "//modules/common/inertial:turn_log",
    ],
)

odobench_library(
    name = "findings",
    deps = [
        ":doppler_match",
        ":explain",
        ":watch",
        "//datasets/corrections",
        "//modules/common:statistics",
        "//reports:result_proto",
    ],
)

odobench_library(
    name = "check",
    deps = [
        ":findings",
        "//harness/calibration:reference",
        "//harness/replay",
    ],
)

odobench_test(
    name = "explain_test",
    deps = [":explain"],
)

odobench_test(
    name = "findings_test",
    deps = [":findings"],
)

odobench_test(
    name = "doppler_match_test",
    deps = [":doppler_match"],
)
