load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//harness:__subpackages__"])

odobench_library(
    name = "fit",
    srcs = [
        "fit.cc",
        "problem.h",
        "refine.cc",
        "refine.h",
        "search.cc",
        "search.h",
        "windows.cc",
        "windows.h",
    ],
    hdrs = ["fit.h"],
    deps = [
        "//harness/metrics:pairing",
        "//modules/common:euler_angles",
        "//modules/common:statistics",
        "//reports:result_proto",
    ],
)

odobench_library(
    name = "reference",
    hdrs = ["reference.h"],
    deps = ["//modules/api"],
)

odobench_test(
    name = "fit_test",
    deps = [":fit"],
)
