package org.hornbridge.driver;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/test/"))
          .importPackages("org.hornbridge");

  private static final Pattern SOURCE =
      Pattern.compile("\\.\\.[/\\\\][\\w-]+.src.main.java.*\\.java");
  private static final Pattern IMPORT =
      Pattern.compile("import (?:static )?org\\.hornbridge\\.([a-z0-9.]+)\\.[A-Z]");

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

  /** It reads the source, so that it covers the modules that this one cannot see too. */
  @Test
  void eachPackageUsesJustWhatItsDescriptionSays() throws IOException {
    Map<Path, Set<String>> used = new TreeMap<>();
    try (Stream<Path> files =
        Files.find(Path.of(".."), 12, (path, kind) -> SOURCE.matcher(path.toString()).matches())) {
      for (Path file : files.toList()) {
        Set<String> packages = used.computeIfAbsent(file.getParent(), folder -> new TreeSet<>());
        IMPORT
            .matcher(Files.readString(file))
            .results()
            .map(found -> found.group(1))
            .filter(name -> !file.getParent().endsWith("hornbridge/" + name.replace('.', '/')))
            .forEach(packages::add);
      }
    }
    assertThat(used).hasSizeGreaterThan(30);
    for (Map.Entry<Path, Set<String>> each : used.entrySet()) {
      String description =
          Files.readString(each.getKey().resolve("package-info.java"))
              .replaceAll("\\s*\\n \\*", "");
      assertThat(description)
          .as(each.getKey().toString())
          .contains(
              "Of ours, it may use "
                  + (each.getValue().isEmpty() ? "nothing" : String.join(", ", each.getValue()))
                  + ".");
    }
  }
}
