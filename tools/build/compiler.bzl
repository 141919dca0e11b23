"""The compiler's command line, for actions that must match a cc_library's."""

# Without fused multiply-adds, plain code rounds alike on x86-64 and ARM.
LANGUAGE_FLAGS = ["-std=c++20", "-ffp-contract=off", "-fno-math-errno"]

TOOLCHAIN_ATTRS = {
    "_cc_toolchain": attr.label(default = "@bazel_tools//tools/cpp:current_cc_toolchain"),
}

def compiler_command(ctx, compilation_context, flags):
    """Returns the compiler's path and its arguments, without input or output.

    Args:
      ctx: a rule or aspect context with TOOLCHAIN_ATTRS and the cpp fragment.
      compilation_context: gives the include folders and defines.
      flags: added after those of the command line.
    """
    toolchain = ctx.attr._cc_toolchain[cc_common.CcToolchainInfo]
    features = cc_common.configure_features(ctx = ctx, cc_toolchain = toolchain)
    variables = cc_common.create_compile_variables(
        cc_toolchain = toolchain,
        feature_configuration = features,
        user_compile_flags = ctx.fragments.cpp.copts + ctx.fragments.cpp.cxxopts + flags,
        quote_include_directories = compilation_context.quote_includes,
        system_include_directories = compilation_context.system_includes,
        preprocessor_defines = compilation_context.defines,
        use_pic = True,
    )
    arguments = cc_common.get_memory_inefficient_command_line(
        feature_configuration = features,
        action_name = "c++-compile",
        variables = variables,
    )

    # clang-tidy rejects Bazel's redefinitions of __DATE__ and the like.
    return toolchain.compiler_executable, [word for word in arguments if "redacted" not in word]
