package org.hornbridge.driver;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/test/"))
          .importPackages("org.hornbridge");

  private static String[] packages(String names) {
    return Stream.of(names.split(" "))
        .map(name -> "org.hornbridge." + name + "..")
        .toArray(String[]::new);
  }

  @Test
  void theAlgebraIsTheOnlyThingThatRuns() {
    noClasses()
        .that()
        .resideInAnyPackage(packages("algebra engine optimise planner sql backend budget h2"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages("program check rewrite lower translator dialect grammar"))
        .check(CLASSES);
  }

  @Test
  void aDialectEndsAtItsFrontEnd() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages("dialect grammar"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages("dialect.* grammar"))
        .check(CLASSES);
    // Only those who hand a text to its front end may know that there are dialects.
    noClasses()
        .that()
        .resideOutsideOfPackages(packages("dialect translator session command bridge cli"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages("dialect"))
        .check(CLASSES);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("org.hornbridge.(**)").should().beFreeOfCycles().check(CLASSES);
  }
}
