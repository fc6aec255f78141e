package org.hornbridge.architecture;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The layers and rules of docs/architecture.md. Spark's backend is covered under its profile. */
class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("-tests.jar"))
          .importPackages("org.hornbridge");

  private static String[] packages(String names) {
    return Stream.of(names.split(" "))
        .map(name -> "org.hornbridge." + name + "..")
        .toArray(String[]::new);
  }

  @Test
  void eachLayerUsesOnlyThoseBelowIt() {
    layeredArchitecture()
        .consideringOnlyDependenciesInAnyPackage("org.hornbridge..")
        .ensureAllClassesAreContainedInArchitecture()
        .layer("core")
        .definedBy(packages("value function algebra catalog diagnostic"))
        .layer("program")
        .definedBy(packages("program files lexer"))
        .layer("compiler")
        .definedBy(packages("link check rewrite lower provenance"))
        .layer("front ends")
        .definedBy(packages("dialect grammar fixed"))
        .layer("translator")
        .definedBy(packages("translator"))
        .layer("backend interface")
        .definedBy(packages("backend budget sql"))
        .layer("planner")
        .definedBy(packages("planner optimise engine"))
        .layer("backends")
        .definedBy(packages("h2 postgres spark"))
        .layer("driver")
        .definedBy(packages("session bridge command jdbc driver api"))
        .layer("applications")
        .definedBy(packages("cli examples benchmarks reliability"))
        .whereLayer("core")
        .mayNotAccessAnyLayer()
        .whereLayer("program")
        .mayOnlyAccessLayers("core")
        .whereLayer("compiler")
        .mayOnlyAccessLayers("core", "program")
        .whereLayer("front ends")
        .mayOnlyAccessLayers("core", "program", "compiler")
        .whereLayer("translator")
        .mayOnlyAccessLayers("core", "program", "compiler", "front ends")
        .whereLayer("backend interface")
        .mayOnlyAccessLayers("core")
        .whereLayer("planner")
        .mayOnlyAccessLayers("core", "backend interface")
        // Spark has no JDBC driver, so its backend borrows our result sets.
        .whereLayer("backends")
        .mayOnlyAccessLayers("core", "backend interface", "planner", "driver")
        .whereLayer("backends")
        .mayOnlyBeAccessedByLayers("applications")
        .whereLayer("applications")
        .mayNotBeAccessedByAnyLayer()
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
  void onlyThePlannerKnowsTheInsidesOfAnEngine() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages("planner optimise engine"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages("engine.memory engine.database optimise"))
        .check(CLASSES);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("org.hornbridge.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void theOperatorsOfTheMemoryEngineHaveNoCycles() {
    SliceAssignment byFile =
        new SliceAssignment() {
          @Override
          public SliceIdentifier getIdentifierOf(JavaClass type) {
            return type.getPackageName().equals("org.hornbridge.engine.memory")
                ? SliceIdentifier.of(type.getName().split("\\$")[0])
                : SliceIdentifier.ignore();
          }

          @Override
          public String getDescription() {
            return "the classes of the memory engine";
          }
        };
    slices().assignedFrom(byFile).should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void onlyFrontEndsShareTheNameOfAClass() {
    List<List<JavaClass>> shared =
        CLASSES.stream()
            .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
            .collect(groupingBy(JavaClass::getSimpleName))
            .values()
            .stream()
            .filter(same -> same.size() > 1)
            .filter(
                same ->
                    !same.stream()
                        .allMatch(
                            type -> type.getPackageName().startsWith("org.hornbridge.dialect.")))
            .toList();
    assertThat(shared).isEmpty();
  }
}
