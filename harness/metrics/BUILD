load("//tools/build:moved.bzl", "former_labels")
load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//:above_modules"])

odobench_library(
    name = "variant",
    deps = [
        "//modules/api:status",
        "//reports:scores_proto",
    ],
)

odobench_library(
    name = "pairing",
    deps = [
        "//datasets/formats/trajectory",
        "//modules/api:status",
        "//modules/common:geometry",
        "//modules/common:statistics",
        "//reports:scores_proto",
    ],
)

odobench_library(
    name = "coverage",
    deps = [
        ":pairing",
        "//reports:scores_proto",
    ],
)

odobench_library(
    name = "measures",
    srcs = [
        "alignment.cc",
        "drift.cc",
        "nees.cc",
        "relative_error.cc",
    ],
    hdrs = [
        "alignment.h",
        "drift.h",
        "nees.h",
        "relative_error.h",
    ],
    visibility = ["//harness/reproduce/r3o:__pkg__"],
    deps = [":pairing"],
)

odobench_library(
    name = "diagnosis",
    srcs = [
        "corrections.cc",
        "corrections.h",
        "diagnosis.cc",
        "stretches.cc",
    ],
    hdrs = [
        "diagnosis.h",
        "stretches.h",
    ],
    visibility = ["//visibility:private"],
    deps = [
        ":measures",
        ":pairing",
    ],
)

odobench_library(
    name = "score",
    deps = [
        ":diagnosis",
        ":measures",
        ":pairing",
        ":variant",
        "//datasets/formats/trajectory:axes",
    ],
)

odobench_test(
    name = "metrics_test",
    srcs = [
        "alignment_test.cc",
        "diagnosis_test.cc",
        "score_test.cc",
        "sparse_truth_test.cc",
        "test_drives.h",
    ],
    deps = [
        ":coverage",
        ":score",
        "//datasets/formats/trajectory:trajectory_file",
        "//harness/experiment:metric_flags",
    ],
)

odobench_library(
    name = "loop_scores",
    deps = [
        ":pairing",
        "//modules/common:geometry",
        "//modules/common/loops:point_tree",
        "//modules/common/loops:revisit",
    ],
)

odobench_test(
    name = "loop_scores_test",
    deps = [
        ":loop_scores",
        ":score",
    ],
)

former_labels()
