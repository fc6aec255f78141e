package org.hornbridge.program;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.hornbridge.catalog.Name;
import org.hornbridge.files.Folders;
import org.hornbridge.function.ScalarFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a front end may know besides the text.
 *
 * @param functions the user's own, by name in lower case
 * @param firstParameter the number of the text's first parameter within its statement
 * @param tables gives the columns of a table or view, or null if there is none of that name
 * @param wordSize the bits in a number, where a dialect fixes their size
 * @param onceOnly is set by a front end whose programs hold state or depend on files, so that the
 *     text must be parsed for each run
 */
public record Surroundings(
    Map<String, ScalarFunction> functions,
    int firstParameter,
    Folders folders,
    Function<Name, @Nullable List<String>> tables,
    int wordSize,
    AtomicBoolean onceOnly) {}
