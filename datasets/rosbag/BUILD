load("//tools/build:moved.bzl", "former_labels")
load("//tools/build:rules.bzl", "odobench_library", "odobench_python_test")

# What their topics hold.
odobench_library(
    name = "survey",
    srcs = [
        "arrivals.cc",
        "imu_units.cc",
        "messages.cc",
        "pose_track.cc",
        "survey.cc",
        "transform_tree.cc",
    ],
    hdrs = [
        "arrivals.h",
        "imu_units.h",
        "messages.h",
        "pose_track.h",
        "survey.h",
        "transform_tree.h",
    ],
    visibility = [
        "//datasets/folder:__pkg__",
        "//harness/python:__pkg__",
    ],
    deps = [
        "//datasets/common",
        "//datasets/description:description_proto",
        "//datasets/formats/bag",
        "//datasets/formats/cloud:raw_cloud",
        "//datasets/formats/trajectory",
        "//datasets/formats/trajectory:geodetic",
        "//datasets/io:png",
        "//modules/common:statistics",
    ],
)

odobench_library(
    name = "bag_trajectory",
    visibility = ["//:above_modules"],
    deps = [":survey"],
)

odobench_library(
    name = "rosbag",
    srcs = [
        "clocks.cc",
        "clocks.h",
        "message_source.cc",
        "rosbag.cc",
        "sensor_choice.cc",
        "sensor_choice.h",
        "sensor_stream.cc",
        "sensor_stream.h",
        "sweep_pieces.cc",
        "sweep_pieces.h",
        "topic_names.h",
        "topic_reader.cc",
        "topic_reader.h",
        "topic_stamps.cc",
        "topic_stamps.h",
        "truth_choice.cc",
        "truth_choice.h",
    ],
    hdrs = ["message_source.h"],
    visibility = ["//:above_modules"],
    deps = [
        ":survey",
        "//datasets/description",
        "//datasets/folder:truth_file",
        "//modules/common:statistics",
    ],
    alwayslink = True,
)

[odobench_python_test(
    name = name,
    data = ["//datasets/testing:python"],
) for name in [
    "clocks_test",
    "rosbag_test",
    "sensors_test",
    "truth_test",
]]

former_labels()
