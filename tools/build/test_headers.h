// What tests precompile on top of library_headers.h.

#include "gmock/gmock.h"
#include "gtest/gtest.h"
