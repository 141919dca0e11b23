load("//tools/build:rules.bzl", "odobench_library")

package(default_visibility = ["//visibility:public"])

odobench_library(
    name = "testing",
    testonly = True,
    deps = [
        ":real_data",
        "//modules/api:status",
        "//third_party/googletest:gtest",
    ],
)

odobench_library(
    name = "real_data",
    testonly = True,
)
