load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//:above_modules"])

odobench_library(
    name = "trajectory",
    deps = [
        "//datasets/api:sequence_proto",
        "//modules/common:geometry",
    ],
)

odobench_library(
    name = "axes",
    deps = [":trajectory"],
)

odobench_library(
    name = "spikes",
    deps = [
        ":trajectory",
        "//modules/common:statistics",
    ],
)

odobench_test(
    name = "spikes_test",
    deps = [":spikes"],
)

odobench_library(
    name = "trajectory_text",
    deps = [":trajectory"],
)

odobench_library(
    name = "stamps",
    deps = [
        "//datasets/io:file",
        "//datasets/io:text_table",
    ],
)

odobench_library(
    name = "trajectory_file",
    srcs = [
        "column_names.cc",
        "column_names.h",
        "doubts.cc",
        "doubts.h",
        "even_rows.cc",
        "even_rows.h",
        "layout.cc",
        "layout.h",
        "row_pose.cc",
        "row_pose.h",
        "table_reader.cc",
        "table_reader.h",
        "trajectory_file.cc",
        "trajectory_format.cc",
    ],
    hdrs = [
        "trajectory_file.h",
        "trajectory_format.h",
    ],
    deps = [
        ":stamps",
        ":trajectory",
        ":trajectory_text",
        ":worlds",
        "//datasets/common",
    ],
)

odobench_library(
    name = "calibration_file",
    deps = ["//datasets/common"],
)

odobench_test(
    name = "trajectory_file_test",
    srcs = [
        "named_columns_test.cc",
        "trajectory_file_test.cc",
    ],
    deps = [
        ":axes",
        ":calibration_file",
        ":trajectory_file",
        "//modules/common:geometry",
    ],
)

odobench_library(
    name = "geodetic",
    deps = ["//third_party/geographiclib"],
)

odobench_library(
    name = "worlds",
    deps = [
        ":axes",
        ":geodetic",
    ],
)

odobench_test(
    name = "geodetic_test",
    deps = [
        ":geodetic",
        "//modules/common:geometry",
    ],
)

odobench_library(
    name = "poses",
    deps = [
        "//datasets/api:sequence_proto",
        "//datasets/io:text_table",
        "//modules/common:geometry",
    ],
)

odobench_library(
    name = "calibration_line",
    deps = ["//datasets/io:text_table"],
)

odobench_library(
    name = "truth_names",
)
