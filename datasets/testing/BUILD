load("//tools/build:rules.bzl", "odobench_library")

package(default_visibility = ["//:above_modules"])

odobench_library(
    name = "samples",
    testonly = True,
    srcs = [
        "nuscenes_sample.cc",
        "samples.cc",
    ],
    hdrs = ["samples.h"],
    deps = [
        "//datasets/io:file",
        "//datasets/io:png",
        "//modules/common:geometry",
    ],
)

odobench_library(
    name = "testing",
    testonly = True,
    srcs = ["reading.cc"],
    hdrs = ["reading.h"],
    deps = [
        ":samples",
        "//datasets/api",
        "//modules/common:geometry",
        "//third_party/googletest",
    ],
)
