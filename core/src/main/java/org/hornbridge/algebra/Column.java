package org.hornbridge.algebra;

import org.hornbridge.value.Type;

/** A named, typed column of a derived relation or a result. */
public record Column(String name, Type type) {}
