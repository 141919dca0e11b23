#include "datasets/io/png.h"

#include <libdeflate.h>
#include <spng.h>

#include <cstdlib>
#include <random>

#include "hwy/targets.h"
#include "tools/testing/testing.h"

namespace odobench {
namespace {

using testing::HasSubstr;

std::vector<uint8_t> Noise(size_t size) {
  std::mt19937 random(size);
  std::vector<uint8_t> bytes(size);
  for (uint8_t& byte : bytes) byte = random();
  return bytes;
}

std::string EncodeWithSpng(spng_ihdr header, const std::vector<uint8_t>& pixels,
                           int filters = SPNG_FILTER_CHOICE_ALL) {
  spng_ctx* context = spng_ctx_new(SPNG_CTX_ENCODER);
  spng_set_option(context, SPNG_ENCODE_TO_BUFFER, 1);
  spng_set_option(context, SPNG_FILTER_CHOICE, filters);
  spng_set_ihdr(context, &header);
  int error = spng_encode_image(context, pixels.data(), pixels.size(),
                                SPNG_FMT_PNG, SPNG_ENCODE_FINALIZE);
  size_t size = 0;
  void* buffer = spng_get_png_buffer(context, &size, &error);
  std::string png(static_cast<char*>(buffer), size);
  std::free(buffer);
  spng_ctx_free(context);
  return png;
}

std::vector<uint8_t> Decode(const std::string& png) {
  PngDecoder decoder;
  const GreyView image = decoder.Decode(png).value();
  std::vector<uint8_t> pixels;
  for (int y = 0; y < image.height; ++y) {
    pixels.insert(pixels.end(), image.row(y), image.row(y) + image.width);
  }
  return pixels;
}

TEST(Png, UndoesEveryFilterOfLibspngOnEveryInstructionSet) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (const int filter :
         {SPNG_FILTER_CHOICE_NONE, SPNG_FILTER_CHOICE_SUB,
          SPNG_FILTER_CHOICE_UP, SPNG_FILTER_CHOICE_AVG,
          SPNG_FILTER_CHOICE_PAETH, SPNG_FILTER_CHOICE_ALL}) {
      for (const uint32_t width : {1, 15, 16, 17, 32, 3779}) {
        const std::vector<uint8_t> pixels = Noise(5 * width);
        ASSERT_EQ(Decode(EncodeWithSpng({width, 5, 8}, pixels, filter)), pixels)
            << hwy::TargetName(target) << " " << filter << " " << width;
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Png, OtherKindsGiveTheSameGreys) {
  const std::vector<uint8_t> grey = Noise(60);
  const auto repeated = [&](int times) {
    std::vector<uint8_t> bytes;
    for (const uint8_t value : grey) bytes.insert(bytes.end(), times, value);
    return bytes;
  };
  EXPECT_EQ(
      Decode(EncodeWithSpng({10, 6, 8, 0, 0, 0, SPNG_INTERLACE_ADAM7}, grey)),
      grey);
  EXPECT_EQ(Decode(EncodeWithSpng({10, 6, 16}, repeated(2))), grey);
  EXPECT_EQ(Decode(EncodeWithSpng({10, 6, 8, SPNG_COLOR_TYPE_TRUECOLOR_ALPHA},
                                  repeated(4))),
            grey);
  EXPECT_EQ(Decode(EncodePng(RgbImage{10, 6, repeated(3)})), grey);
  EXPECT_EQ(Decode(EncodePng(10, 6, grey)), grey);
}

TEST(Png, EveryCutAndEveryFlippedBitIsAnError) {
  const std::string png = EncodePng(10, 6, Noise(60));
  PngDecoder decoder;
  for (size_t i = 0; i < png.size(); ++i) {
    EXPECT_THAT(ErrorOf(decoder.Decode(png.substr(0, i))),
                HasSubstr("cut off"));
    std::string damaged = png;
    damaged[i] ^= 4;
    EXPECT_FALSE(decoder.Decode(damaged).ok()) << i;
  }
}

TEST(Png, AHugeImageIsRefusedFromItsHeader) {
  std::string png = EncodePng(10, 6, Noise(60));
  png[17] = png[21] = 1;
  const uint32_t checksum = libdeflate_crc32(0, &png[12], 17);
  for (int i = 0; i < 4; ++i)
    png[29 + i] = static_cast<char>(checksum >> (24 - 8 * i));
  EXPECT_THAT(ErrorOf(PngDecoder().Decode(png)),
              HasSubstr("65546 x 65542 pixels; the limit"));
}

}  // namespace
}  // namespace odobench
