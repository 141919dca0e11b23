load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//visibility:public"])

odobench_library(
    name = "drawing",
    srcs = ["canvas.cc"],
    hdrs = ["canvas.h"],
    deps = [
        "//modules/api",
        "//third_party/opencv:imgproc",
    ],
)

odobench_test(
    name = "canvas_test",
    deps = [":drawing"],
)
