package org.hornbridge.diagnostic;

/** Puts nouns into the plural, for messages. */
public final class Plurals {
  private Plurals() {}

  /** "1 column", "2 columns". */
  public static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
