cc_binary(
    name = "one_method",
    srcs = [
        "made_up_scan.h",
        "one_method.cc",
    ],
    copts = ["-std=c++20"],
    deps = [
        "@odobench//modules/api",
        "@odobench//modules/gmm_ego_motion",
    ],
)
