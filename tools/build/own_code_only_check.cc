// A clang-tidy plugin that confines all checks to this project's declarations.
// clang-tidy 16 otherwise runs each check over Eigen, Protobuf and the standard
// library and then discards those findings, which takes ten times as long.

#include <vector>

#include "clang-tidy/ClangTidyCheck.h"
#include "clang-tidy/ClangTidyModule.h"
#include "clang-tidy/ClangTidyModuleRegistry.h"

namespace {

using ::clang::ast_matchers::MatchFinder;

class OwnCodeOnlyCheck : public clang::tidy::ClangTidyCheck {
 public:
  using ClangTidyCheck::ClangTidyCheck;

  // The translation unit is matched before anything in it is visited.
  void registerMatchers(MatchFinder* finder) override {
    finder->addMatcher(clang::ast_matchers::translationUnitDecl(), this);
  }

  void check(const MatchFinder::MatchResult& result) override {
    const clang::SourceManager& sources = *result.SourceManager;
    std::vector<clang::Decl*> own;
    for (clang::Decl* declaration :
         result.Context->getTranslationUnitDecl()->noload_decls()) {
      const clang::SourceLocation place =
          sources.getExpansionLoc(declaration->getLocation());
      if (place.isValid() && !sources.isInSystemHeader(place) &&
          !sources.getFilename(place).endswith(".pb.h")) {
        own.push_back(declaration);
      }
    }
    result.Context->setTraversalScope(own);
  }
};

class Module : public clang::tidy::ClangTidyModule {
  void addCheckFactories(
      clang::tidy::ClangTidyCheckFactories& factories) override {
    factories.registerCheck<OwnCodeOnlyCheck>("odobench-own-code-only");
  }
};

const clang::tidy::ClangTidyModuleRegistry::Add<Module> kRegistration(
    "odobench", "Confines checks to the project's own code.");

}  // namespace
