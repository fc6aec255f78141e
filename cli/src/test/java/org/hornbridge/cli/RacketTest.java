package org.hornbridge.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Racket's own examples through the command line, and random programs against Racket itself. */
class RacketTest {
  private static final Path CASES = Path.of("../../shared/conformance/racket");
  private static final String END = "end_of_query";

  @TempDir Path folder;

  @Test
  void printsWhatEachExampleOfRacketsDoes() throws IOException {
    assumeTrue(Files.exists(CASES), "skipped: ../shared/conformance/racket is absent");
    List<Path> programs;
    try (Stream<Path> files = Files.walk(CASES)) {
      programs = files.filter(file -> file.toString().endsWith(".rkt")).toList();
    }
    assertThat(programs).hasSize(20);
    for (Path program : programs) {
      Console run = Console.run("run", program);
      assertThat(run.status()).as(run.err()).isZero();
      assertThat(run.out().lines())
          .as(program.toString())
          .containsExactlyInAnyOrderElementsOf(
              Files.readAllLines(Path.of(program.toString().replace(".rkt", ".txt"))));
    }
  }

  /** The expected text is what Racket 8.7 printed. */
  @Test
  void printsEachKindOfValueAsRacketDoes() throws IOException {
    Path program =
        Files.writeString(
            folder.resolve("values.rkt"),
            """
      #lang datalog/sexp
      (require racket/math)
      (! (p 1.5 2/3 #\\a 'b "x\\n" #t (+ 1 2) |a b| 1e21 1e-7 '(1 a "x")))
      (? (p A B C D E F G H I J K))
      (? (expt 2 100 :- X)) (? (quotient/remainder 7 2 :- Q R)) (? (< 1 2 :- #t)) (? (round 5/2 :- X))
      (? (sqrt 1/4 :- X)) (? (sqrt 2 :- X)) (? (= X 3)) (? (!= 3 4)) (? (missing X))
      """);
    assertThat(Console.run("run", program).out())
        .isEqualTo(
            """
      p(1.5, 2/3, #\\a, b, "x\\n", #t, 3, a b, 1e+21, 1e-7, '(1 a "x")).
      expt(2, 100) = (1267650600228229401496703205376).
      quotient/remainder(7, 2) = (3, 1).
      <(1, 2) = (#t).
      round(5/2) = (2).
      sqrt(1/4) = (1/2).
      sqrt(2) = (1.4142135623730951).
      3 = 3.
      !=(3, 4).

      """);
  }

  @Test
  @EnabledIfSystemProperty(named = "racket.programs", matches = "\\d+")
  void agreesWithRacketOnRandomPrograms() throws IOException, InterruptedException {
    int count = Integer.getInteger("racket.programs");
    // Racket loops on recursion through a goal that repeats an open variable. Those are passed
    // over.
    String runEach =
        """
  (for ([f (current-command-line-arguments)])
    (define out (open-output-string))
    (define t (thread (λ () (parameterize ([current-output-port out]) (dynamic-require (string->path f) #f)))))
    (when (sync/timeout 1 t) (display-to-file (get-output-string out) (string-append f ".txt")))
    (kill-thread t))""";
    List<String> command = new ArrayList<>(List.of("racket", "-e", runEach, "--"));
    for (int seed = 0; seed < count + count / 5; seed++) {
      command.add(
          Files.writeString(folder.resolve(seed + ".rkt"), program(new Random(seed))).toString());
    }
    assertThat(new ProcessBuilder(command).inheritIO().start().waitFor()).isZero();
    List<Path> ended =
        command.stream()
            .skip(4)
            .filter(file -> Files.exists(Path.of(file + ".txt")))
            .map(Path::of)
            .toList();
    assertThat(ended).hasSizeGreaterThanOrEqualTo(count);
    System.out.println(
        "Racket ended on " + ended.size() + " of " + (command.size() - 4) + " programs");
    for (Path program : ended) {
      Console run = Console.run("run", program);
      assertThat(answers(run.out()))
          .as(Files.readString(program) + run.err())
          .isEqualTo(answers(Files.readString(Path.of(program + ".txt"))));
    }
  }

  private static List<List<String>> answers(String output) {
    return Splitter.on(END + ".\n")
        .splitToStream(output)
        .map(query -> query.lines().sorted().toList())
        .toList();
  }

  /**
   * Each variable of a head is in an atom of its body, so no answer holds a variable, and
   * arithmetic stays within a few values.
   */
  private static String program(Random random) {
    StringBuilder text =
        new StringBuilder("#lang datalog\n(racket/base).\n" + END + ".\nn(0). n(1). n(2). n(3).\n");
    List<String> clauses = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      int choice = random.nextInt(20);
      if (choice < 15 || clauses.isEmpty()) {
        clauses.add(choice < 10 ? atom(random, List.of()) : rule(random));
        text.append(clauses.get(clauses.size() - 1)).append(".\n");
      } else {
        text.append(
            choice < 17
                ? pick(random, clauses) + "~\n"
                : atom(random, List.of("A", "B", "C")) + "?\n" + END + "?\n");
      }
    }
    return text + "p(A)?\n" + END + "?\np(A, B)?\n" + END + "?\nq(A, B)?\n";
  }

  private static String rule(Random random) {
    List<String> all = List.of("X", "Y", "Z");
    List<String> body = new ArrayList<>();
    IntStream.range(0, 1 + random.nextInt(3)).forEach(i -> body.add(atom(random, all)));
    List<String> bound =
        all.stream()
            .filter(name -> String.join("", body).contains(name))
            .collect(Collectors.toCollection(ArrayList::new));
    for (int extra = random.nextInt(3); extra > 0; extra--) {
      body.add(
          random.nextInt(body.size() + 1),
          term(random, all) + pick(random, List.of(" = ", " != ", " != ")) + term(random, all));
    }
    if (random.nextInt(3) == 0) {
      String input = pick(random, all);
      body.add(
          "n(%s), T :- %s(%s, %d), W :- modulo(T, 4)"
              .formatted(
                  input,
                  pick(random, List.of("+", "-", "*", "max", "expt")),
                  input,
                  random.nextInt(4)));
      bound.addAll(List.of("W", input));
    } else if (random.nextInt(4) == 0) {
      body.add(
          random.nextInt(body.size() + 1),
          "W :- %s(%s)".formatted(pick(random, List.of("not", "values")), pick(random, all)));
      bound.add("W");
    }
    return atom(random, bound) + " :- " + String.join(", ", body);
  }

  private static String atom(Random random, List<String> variables) {
    String predicate = pick(random, List.of("p1", "p2", "p2", "q2", "q2", "r1", "r3", "s0"));
    List<String> unused = new ArrayList<>(variables);
    boolean repeats = random.nextInt(12) == 0;
    return predicate.charAt(0)
        + IntStream.range(0, predicate.charAt(1) - '0')
            .mapToObj(
                i -> {
                  String term = term(random, repeats ? variables : unused);
                  unused.remove(term);
                  return term;
                })
            .collect(joining(", ", "(", ")"));
  }

  private static String term(Random random, List<String> variables) {
    return variables.isEmpty() || random.nextInt(6) == 0
        ? pick(random, List.of("a", "\"a\"", "1", "2", "true"))
        : pick(random, variables);
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
