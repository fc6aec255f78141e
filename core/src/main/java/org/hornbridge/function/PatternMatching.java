package org.hornbridge.function;

import com.google.common.cache.CacheBuilder;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;

/** LIKE and regular expressions. A slow match can be cancelled. */
public final class PatternMatching {
  private static final Map<String, Pattern> COMPILED =
      CacheBuilder.newBuilder().maximumSize(256).<String, Pattern>build().asMap();

  private static final Pattern POSIX_CLASS = Pattern.compile("\\[:(\\^?)(\\w)(\\w+):]");

  private PatternMatching() {}

  /** SQL's LIKE: {@code %} is any text, {@code _} one character, and a backslash escapes. */
  public static boolean like(String text, String pattern) {
    CharSequence cancellable = new CancellableText(text);
    int at = 0;
    int next = 0;
    // Only the last % needs to be retried, so matching never takes exponential time.
    int retryAt = -1;
    int retryNext = -1;
    while (at < text.length()) {
      int wanted = next < pattern.length() ? pattern.charAt(next) : -1;
      int literal = wanted == '\\' && next + 1 < pattern.length() ? next + 1 : next;
      if (wanted == '%') {
        retryNext = ++next;
        retryAt = at;
      } else if (wanted == '_') {
        at = text.offsetByCodePoints(at, 1);
        next++;
      } else if (wanted >= 0 && pattern.charAt(literal) == cancellable.charAt(at)) {
        at++;
        next = literal + 1;
      } else if (retryAt >= 0) {
        retryAt = text.offsetByCodePoints(retryAt, 1);
        at = retryAt;
        next = retryNext;
      } else {
        return false;
      }
    }
    return pattern.substring(next).chars().allMatch(c -> c == '%');
  }

  /** A regular expression with each class such as [:digit:] spelled as Java does. */
  public static String withPosixClasses(String expression) {
    return POSIX_CLASS
        .matcher(expression)
        .replaceAll(
            found ->
                "[\\\\p{ASCII}&&\\\\"
                    + (found.group(1).isEmpty() ? "p{" : "P{")
                    + (found.group(2).equals("x")
                        ? "XDigit"
                        : found.group(2).toUpperCase(Locale.ROOT) + found.group(3))
                    + "}]");
  }

  static boolean find(String text, String expression) {
    return match(text, expression, Matcher::find);
  }

  static String replace(String text, String expression, String replacement) {
    return match(
        text,
        expression,
        matcher -> {
          StringBuilder result = new StringBuilder();
          while (matcher.find()) {
            matcher.appendReplacement(result, replacement);
            Values.checkLength(result.length());
          }
          return matcher.appendTail(result).toString();
        });
  }

  /** Runs {@code action} on a matcher, and turns what can go wrong into a diagnostic. */
  public static <T> T match(String text, String expression, Function<Matcher, T> action) {
    try {
      Pattern pattern = COMPILED.computeIfAbsent(expression, Pattern::compile);
      return action.apply(pattern.matcher(new CancellableText(text)));
    } catch (PatternSyntaxException e) {
      throw new DatalogException(
          ErrorKind.BAD_VALUE,
          ValueText.brief(expression) + " is not a regular expression: " + e.getDescription());
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new DatalogException(ErrorKind.BAD_VALUE, "bad replacement text: " + e.getMessage());
    } catch (StackOverflowError e) {
      throw new DatalogException(
          ErrorKind.TOO_COMPLEX,
          "matching " + ValueText.brief(expression) + " nests too deeply",
          "Repeat a character class rather than a group of alternatives.");
    }
  }

  /** Text that polls for cancellation as a matcher reads it. */
  private static final class CancellableText implements CharSequence {
    private final String text;
    private int reads;

    CancellableText(String text) {
      this.text = text;
    }

    @Override
    public char charAt(int index) {
      if ((++reads & 0xFFFF) == 0) {
        CancellationCheck.poll();
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
