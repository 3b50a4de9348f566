# An outside project that uses an installed innerpath. SOURCE is its one file, in the language LANGUAGE.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES ${LANGUAGE})

add_executable(app ${SOURCE})
# ../run appends the manual's lines, which find and link the library.
