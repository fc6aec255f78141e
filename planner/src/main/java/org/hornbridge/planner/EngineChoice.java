package org.hornbridge.planner;

/** Which engine may run a plan. */
public enum EngineChoice {
  AUTO,
  MEMORY,
  DATABASE
}
