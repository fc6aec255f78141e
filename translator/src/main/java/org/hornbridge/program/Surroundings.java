package org.hornbridge.program;

import java.util.Map;
import org.hornbridge.function.ScalarFunction;

/**
 * What a front end may know besides the text.
 *
 * @param functions the user's own, by name in lower case
 * @param firstParameter the number of the text's first parameter within its statement
 */
public record Surroundings(Map<String, ScalarFunction> functions, int firstParameter) {}
