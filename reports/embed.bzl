"""Builds text files into the program, so that it needs none at run time."""

load("//tools/build:rules.bzl", "odobench_library")

def embedded_text(name, files, **kwargs):
    """The header NAME.h, with a string constant for each file.

    Args:
      name: of the library and its header.
      files: from the name of each constant to its file.
      **kwargs: for the library.
    """
    constants = [
        """printf 'inline constexpr char {}[] = R"embedded('; cat $(location {}); echo ')embedded";';""".format(constant, file)
        for constant, file in files.items()
    ]
    native.genrule(
        name = name + "_generate",
        srcs = files.values(),
        outs = [name + ".h"],
        cmd = "(echo '#pragma once'; echo 'namespace odobench::reports {{'; {} echo '}}') > $@".format(" ".join(constants)),
    )
    odobench_library(name = name, hdrs = [name + ".h"], **kwargs)
