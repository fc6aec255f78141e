package org.hornbridge.files;

import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.zip.ZipException;

/** Says in plain words why a file could not be read or written. */
public final class FileErrors {
  private FileErrors() {}

  public static String cause(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "it or its folder does not exist";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission is denied";
    }
    if (failure instanceof EOFException) {
      return "the compressed data is cut short";
    }
    if (failure instanceof ZipException) {
      return "the compressed data is damaged";
    }
    if (failure instanceof CharacterCodingException) {
      return "its bytes are not valid in its encoding";
    }
    // The whole message of a file system's error names a temporary file.
    String reason =
        failure instanceof FileSystemException system ? system.getReason() : failure.getMessage();
    return reason == null ? "the system gave no reason" : reason;
  }
}
