package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Guards what users compile against. {@code public-api.txt} holds every signature that has been
 * released, and no line may ever leave it or change.
 */
class PublicApiTest {
  private static final Path RELEASED = Path.of("src/test/resources/public-api.txt");

  private static Stream<Class<?>> classes() {
    return new ClassFileImporter()
        .importPackages("org.hornbridge.api", "org.hornbridge.driver").stream()
            .<Class<?>>map(JavaClass::reflect)
            .filter(type -> Modifier.isPublic(type.getModifiers()))
            .filter(
                type ->
                    Files.exists(
                        Path.of(
                            "src/main/java",
                            type.getNestHost().getName().replace('.', '/') + ".java")));
  }

  private static boolean isVisible(Member member) {
    return !member.isSynthetic() && Modifier.isPublic(member.getModifiers());
  }

  private static Stream<String> signatures(Class<?> type) {
    String name = type.toGenericString();
    return Streams.concat(
        // On the type's own line, since adding one breaks every class that implements the type.
        Stream.of(
            name
                + " leaves "
                + Stream.of(type.getMethods())
                    .filter(method -> Modifier.isAbstract(method.getModifiers()))
                    .map(Method::getName)
                    .sorted()
                    .toList()),
        Stream.of(type.getGenericInterfaces())
            .map(parent -> name + " is a " + parent.getTypeName()),
        Stream.of(type.getDeclaredConstructors())
            .filter(PublicApiTest::isVisible)
            .map(Constructor::toGenericString),
        Stream.of(type.getDeclaredFields())
            .filter(PublicApiTest::isVisible)
            .map(Field::toGenericString),
        Stream.of(type.getDeclaredMethods())
            .filter(PublicApiTest::isVisible)
            .map(Method::toGenericString));
  }

  @Test
  void keepsEveryReleasedSignature() throws IOException {
    Set<String> released = new TreeSet<>(Files.readAllLines(RELEASED));
    Set<String> now =
        classes().flatMap(PublicApiTest::signatures).collect(Collectors.toCollection(TreeSet::new));
    assertThat(Sets.difference(released, now))
        .as("removed or changed, which breaks users")
        .isEmpty();
    assertThat(Sets.difference(now, released))
        .as("new; if meant to last, add them to " + RELEASED)
        .isEmpty();
  }
}
