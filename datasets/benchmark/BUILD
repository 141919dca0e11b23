load("//tools/build:rules.bzl", "odobench_benchmark", "odobench_binary")

odobench_benchmark(
    name = "read_benchmark",
    deps = [
        "//datasets",
        "//datasets/api",
        "//third_party/opencv:imgcodecs",
        "//tools/testing:real_data",
    ],
)

odobench_binary(
    name = "trainval_benchmark",
    testonly = True,
    srcs = ["trainval_benchmark.cc"],
    deps = [
        "//datasets/api",
        "//datasets/nuscenes",
        "//datasets/testing:samples",
    ],
)
