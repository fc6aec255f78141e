package org.hornbridge.program;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.files.FileAccess;
import org.hornbridge.function.ScalarFunction;
import org.jspecify.annotations.Nullable;

/**
 * The environment in which a front end parses a text: functions, tables, files and settings.
 *
 * @param functions the user-defined functions, by name in lower case
 * @param fixedRules the user-defined fixed rules, by name
 * @param firstParameter the number of the text's first parameter within its statement
 * @param tables the tables and views that the text can read
 * @param reader gives rows on which the meaning of the text depends, such as stored rules
 * @param wordSize the bits in a number, where a dialect fixes their size
 * @param singleUse set by a front end whose programs hold state or depend on files, so that the
 *     text must be parsed again for each execution
 */
public record ParseContext(
    Map<String, ScalarFunction> functions,
    Map<String, FixedRuleDefinition> fixedRules,
    int firstParameter,
    FileAccess fileAccess,
    Tables tables,
    Reader reader,
    int wordSize,
    CompilerFlags flags,
    AtomicBoolean singleUse) {
  /** Runs a program while a text is parsed. The text is parsed again when the answer changes. */
  public interface Reader {
    /**
     * Returns no rows. It is used for a rule set, whose meaning must not depend on the tables'
     * contents.
     */
    Reader EMPTY = program -> List.of();

    /** The rows of the program's one query. */
    List<List<@Nullable Object>> rows(Program program);
  }

  /**
   * The tables and views of the schema that the text belongs to. Each method gives null for a name
   * that is not one.
   */
  public interface Tables {
    @Nullable List<String> columns(Identifier table);

    @Nullable TableColumnMetadata details(Identifier table);

    /** The names of the base tables, without views. */
    List<String> names();
  }

  public ParseContext withTables(Tables others) {
    return new ParseContext(
        functions,
        fixedRules,
        firstParameter,
        fileAccess,
        others,
        reader,
        wordSize,
        flags,
        singleUse);
  }

  /** Whether the text is to be stored, so that it gives views and has no effect. */
  public boolean isRuleSet() {
    return reader.equals(Reader.EMPTY);
  }

  /** A copy in which output that the dialect would print is returned as result sets. */
  public ParseContext withoutConsole() {
    return new ParseContext(
        functions,
        fixedRules,
        firstParameter,
        new FileAccess(fileAccess.input(), fileAccess.output(), fileAccess.sandboxed(), null),
        tables,
        reader,
        wordSize,
        flags,
        singleUse);
  }

  public ParseContext withReader(Reader other) {
    return new ParseContext(
        functions,
        fixedRules,
        firstParameter,
        fileAccess,
        tables,
        other,
        wordSize,
        flags,
        singleUse);
  }
}
