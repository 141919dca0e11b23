load("//tools/build:rules.bzl", "odobench_library", "odobench_python_test")

odobench_library(
    name = "bag",
    srcs = [
        "bag.cc",
        "decompress.cc",
        "mcap_bag.cc",
        "record_bag.cc",
        "record_bag.h",
        "ros1_bag.cc",
        "sqlite_bag.cc",
        "sqlite_bag.h",
    ],
    hdrs = [
        "bag.h",
        "cursor.h",
        "decompress.h",
    ],
    deps = [
        "//datasets/io:bytes",
        "//datasets/io:text",
        "//third_party/bz2",
        "//third_party/libdeflate",
        "//third_party/lz4",
        "//third_party/sqlite",
        "//third_party/zstd",
    ],
)

odobench_library(
    name = "rosbag",
    srcs = [
        "messages.cc",
        "messages.h",
        "rosbag.cc",
        "survey.cc",
        "survey.h",
        "topic_reader.cc",
        "topic_reader.h",
    ],
    visibility = ["//:above_modules"],
    deps = [
        ":bag",
        "//datasets/description",
    ],
    alwayslink = True,
)

odobench_python_test(
    name = "rosbag_test",
    data = [
        "write_bags.py",
        "//datasets/testing:python",
    ],
)
