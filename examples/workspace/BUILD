cc_binary(
    name = "one_method",
    srcs = ["one_method.cc"],
    copts = ["-std=c++20"],
    deps = [
        "@odobench//modules/api",
        "@odobench//modules/gmm_ego_motion",
    ],
)
