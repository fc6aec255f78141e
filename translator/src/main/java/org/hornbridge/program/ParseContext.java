package org.hornbridge.program;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableDetails;
import org.hornbridge.files.FileAccess;
import org.hornbridge.function.ScalarFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a front end may know besides the text.
 *
 * @param functions the user's own, by name in lower case
 * @param fixedRules the user's own, by name
 * @param firstParameter the number of the text's first parameter within its statement
 * @param tables what there is to read
 * @param reader gives rows on which the meaning of the text depends, such as stored rules
 * @param wordSize the bits in a number, where a dialect fixes their size
 * @param onceOnly is set by a front end whose programs hold state or depend on files, so that the
 *     text must be parsed for each run
 */
public record ParseContext(
    Map<String, ScalarFunction> functions,
    Map<String, FixedRuleDefinition> fixedRules,
    int firstParameter,
    FileAccess folders,
    Tables tables,
    Reader reader,
    int wordSize,
    AtomicBoolean onceOnly) {
  /** Runs a program while a text is parsed. The text is parsed again when the answer changes. */
  public interface Reader {
    /** For a rule set, which must mean the same whatever the tables hold. */
    Reader NOTHING = program -> List.of();

    /** The rows of the program's one query. */
    List<List<@Nullable Object>> rows(Program program);
  }

  /**
   * The tables and views of the schema that the text belongs to. Each method gives null for a name
   * that is not one.
   */
  public interface Tables {
    @Nullable List<String> columns(Identifier table);

    @Nullable TableDetails details(Identifier table);

    /** The tables alone. */
    List<String> names();
  }

  public ParseContext with(Tables others) {
    return new ParseContext(
        functions, fixedRules, firstParameter, folders, others, reader, wordSize, onceOnly);
  }

  /** Whether the text is to be stored, so that it gives views and has no effect. */
  public boolean isRuleSet() {
    return reader.equals(Reader.NOTHING);
  }

  /** For a caller who needs results as rows, whatever the dialect would print. */
  public ParseContext withoutConsole() {
    return new ParseContext(
        functions,
        fixedRules,
        firstParameter,
        new FileAccess(folders.input(), folders.output(), folders.fenced(), null),
        tables,
        reader,
        wordSize,
        onceOnly);
  }

  public ParseContext reading(Reader other) {
    return new ParseContext(
        functions, fixedRules, firstParameter, folders, tables, other, wordSize, onceOnly);
  }
}
