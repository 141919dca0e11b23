load("//tools/build:moved.bzl", "former_labels")
load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//harness:__subpackages__"])

odobench_library(
    name = "work_folder",
    hdrs = ["work_folder.h"],
)

odobench_library(
    name = "output_folder",
    deps = [
        "//harness/process:subprocess",
        "//modules/api:status",
        "//reports/store:result_store",
    ],
)

odobench_library(
    name = "judge_run",
    deps = [
        ":finished_run",
        "//datasets/corrections",
        "//harness/calibration:fit",
        "//harness/calibration:reference",
        "//harness/metrics:loop_scores",
        "//harness/metrics:pairing",
        "//harness/metrics:score",
        "//harness/replay",
        "//reports/leaderboard:calibration_text",
        "//reports/ranking:quantity",
    ],
)

odobench_library(
    name = "single_run",
    srcs = [
        "debug_images.cc",
        "single_run.cc",
    ],
    hdrs = [
        "debug_images.h",
        "single_run.h",
    ],
    deps = [
        ":finished_run",
        ":judge_run",
        ":proxy",
        ":top_view",
        "//datasets/formats/trajectory",
        "//datasets/formats/trajectory:spikes",
        "//datasets/io:file",
        "//datasets/io:png",
        "//harness/experiment:run_spec_proto",
        "//harness/external",
        "//harness/imu_check:check",
        "//harness/process:usage",
        "//harness/replay",
        "//modules/common/loops:back_end",
    ],
)

odobench_library(
    name = "batch",
    srcs = [
        "batch.cc",
        "batch_flags.cc",
        "interruption.h",
        "local_executor.cc",
        "run_key.cc",
        "run_key.h",
        "slurm_commands.cc",
        "slurm_commands.h",
        "slurm_executor.cc",
    ],
    hdrs = [
        "batch.h",
        "batch_flags.h",
        "executor.h",
    ],
    deps = [
        ":output_folder",
        ":work",
        ":work_folder",
        "//datasets/io:file",
        "//harness/cli:command",
        "//harness/cli:progress",
        "//harness/experiment",
        "//harness/process:subprocess",
        "//harness/process:usage",
        "//harness/provenance",
        "//harness/replay",
        "//reports/store:result_store",
    ],
)

odobench_library(
    name = "finished_run",
    deps = [
        "//harness/metrics:score",
        "//harness/provenance",
        "//reports/store:result_store",
        "//reports/store:revision_files",
    ],
)

odobench_library(
    name = "work",
    srcs = [
        "watchdog.cc",
        "watchdog.h",
        "work.cc",
    ],
    hdrs = ["work.h"],
    deps = [
        ":single_run",
        ":work_folder",
    ],
)

odobench_test(
    name = "library_test",
    deps = [
        ":batch",
        ":single_run",
        "//reports:report",
    ],
)

odobench_library(
    name = "proxy",
    deps = [
        "//harness/replay",
        "//modules/common/loops:misfit_meter",
        "//reports/store:stored_run",
    ],
)

odobench_library(
    name = "top_view",
    deps = [
        "//harness/replay",
        "//reports/store:map_image",
        "//reports/store:stored_run",
    ],
)

former_labels()
