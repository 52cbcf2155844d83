//! The faces for the parts of source code.

use tenon_plugin_api::prelude::*;

/// The faces for the parts of source code.
#[group(parent = "faces")]
static FONT_LOCK_FACES: Group = Group::new();

/// The face for comments.
#[face(
    group = "font-lock-faces",
    spec = "((((min-colors 88) (background light)) :foreground \"Firebrick\") \
    (((min-colors 88) (background dark)) :foreground \"chocolate1\") \
    (((min-colors 8)) :foreground \"red\") (t :weight bold :slant italic))"
)]
static FONT_LOCK_COMMENT_FACE: Face = Face::new();

/// The face for what starts or ends a comment.
#[face(group = "font-lock-faces", inherit = "font-lock-comment-face")]
static FONT_LOCK_COMMENT_DELIMITER_FACE: Face = Face::new();

/// The face for strings.
#[face(
    group = "font-lock-faces",
    spec = "((((min-colors 88) (background light)) :foreground \"VioletRed4\") \
    (((min-colors 88) (background dark)) :foreground \"LightSalmon\") \
    (((min-colors 8)) :foreground \"green\") (t :slant italic))"
)]
static FONT_LOCK_STRING_FACE: Face = Face::new();

/// The face for documentation.
#[face(group = "font-lock-faces", inherit = "font-lock-string-face")]
static FONT_LOCK_DOC_FACE: Face = Face::new();

/// The face for markup in documentation.
#[face(group = "font-lock-faces", inherit = "font-lock-constant-face")]
static FONT_LOCK_DOC_MARKUP_FACE: Face = Face::new();

/// The face for keywords.
#[face(
    group = "font-lock-faces",
    spec = "((((min-colors 88) (background light)) :foreground \"Purple\") \
    (((min-colors 88) (background dark)) :foreground \"Cyan1\") \
    (((min-colors 8)) :foreground \"cyan\") (t :weight bold))"
)]
static FONT_LOCK_KEYWORD_FACE: Face = Face::new();

/// The face for the names that a language has built in.
#[face(
    group = "font-lock-faces",
    spec = "((((min-colors 88) (background light)) :foreground \"dark slate blue\") \
    (((min-colors 88) (background dark)) :foreground \"LightSteelBlue\") \
    (((min-colors 8)) :foreground \"blue\") (t :weight bold))"
)]
static FONT_LOCK_BUILTIN_FACE: Face = Face::new();

/// The face for a function's name where it is defined.
#[face(
    group = "font-lock-faces",
    spec = "((((min-colors 88) (background light)) :foreground \"Blue1\") \
    (((min-colors 88) (background dark)) :foreground \"LightSkyBlue\") \
    (((min-colors 8)) :foreground \"blue\") (t :inverse-video t :weight bold))"
)]
static FONT_LOCK_FUNCTION_NAME_FACE: Face = Face::new();

/// The face for a function's name where it is called.
#[face(group = "font-lock-faces", inherit = "font-lock-function-name-face")]
static FONT_LOCK_FUNCTION_CALL_FACE: Face = Face::new();

/// The face for a variable's name where it is defined.
#[face(
    group = "font-lock-faces",
    spec = "((((min-colors 88) (background light)) :foreground \"sienna\") \
    (((min-colors 88) (background dark)) :foreground \"LightGoldenrod\") \
    (((min-colors 8)) :foreground \"yellow\") (t :weight bold :slant italic))"
)]
static FONT_LOCK_VARIABLE_NAME_FACE: Face = Face::new();

/// The face for a variable's name where it is used.
#[face(group = "font-lock-faces", inherit = "font-lock-variable-name-face")]
static FONT_LOCK_VARIABLE_USE_FACE: Face = Face::new();

/// The face for the names of types.
#[face(
    group = "font-lock-faces",
    spec = "((((min-colors 88) (background light)) :foreground \"ForestGreen\") \
    (((min-colors 88) (background dark)) :foreground \"PaleGreen\") \
    (((min-colors 8)) :foreground \"green\") (t :weight bold :underline t))"
)]
static FONT_LOCK_TYPE_FACE: Face = Face::new();

/// The face for constants and labels.
#[face(
    group = "font-lock-faces",
    spec = "((((min-colors 88) (background light)) :foreground \"dark cyan\") \
    (((min-colors 88) (background dark)) :foreground \"Aquamarine\") \
    (((min-colors 8)) :foreground \"magenta\") (t :weight bold :underline t))"
)]
static FONT_LOCK_CONSTANT_FACE: Face = Face::new();

/// The face for code that is likely to be wrong.
#[face(group = "font-lock-faces", inherit = "error")]
static FONT_LOCK_WARNING_FACE: Face = Face::new();

/// The face for a character that negates.
#[face(group = "font-lock-faces")]
static FONT_LOCK_NEGATION_CHAR_FACE: Face = Face::new();

/// The face for directives.
#[face(group = "font-lock-faces", inherit = "font-lock-builtin-face")]
static FONT_LOCK_PREPROCESSOR_FACE: Face = Face::new();

/// The face for regexp literals.
#[face(group = "font-lock-faces", inherit = "font-lock-string-face")]
static FONT_LOCK_REGEXP_FACE: Face = Face::new();

/// The face for escape sequences in strings.
#[face(group = "font-lock-faces", inherit = "font-lock-regexp-grouping-backslash")]
static FONT_LOCK_ESCAPE_FACE: Face = Face::new();

/// The face for numbers.
#[face(group = "font-lock-faces")]
static FONT_LOCK_NUMBER_FACE: Face = Face::new();

/// The face for operators.
#[face(group = "font-lock-faces")]
static FONT_LOCK_OPERATOR_FACE: Face = Face::new();

/// The face for a field's name where it is defined.
#[face(group = "font-lock-faces", inherit = "font-lock-variable-name-face")]
static FONT_LOCK_PROPERTY_NAME_FACE: Face = Face::new();

/// The face for a field's name where it is used.
#[face(group = "font-lock-faces", inherit = "font-lock-property-name-face")]
static FONT_LOCK_PROPERTY_USE_FACE: Face = Face::new();

/// The face for punctuation.
#[face(group = "font-lock-faces")]
static FONT_LOCK_PUNCTUATION_FACE: Face = Face::new();

/// The face for brackets.
#[face(group = "font-lock-faces", inherit = "font-lock-punctuation-face")]
static FONT_LOCK_BRACKET_FACE: Face = Face::new();

/// The face for commas and their like.
#[face(group = "font-lock-faces", inherit = "font-lock-punctuation-face")]
static FONT_LOCK_DELIMITER_FACE: Face = Face::new();

/// The face for any other punctuation.
#[face(group = "font-lock-faces", inherit = "font-lock-punctuation-face")]
static FONT_LOCK_MISC_PUNCTUATION_FACE: Face = Face::new();

/// The face for the backslashes of groups in a regexp.
#[face(group = "font-lock-faces", inherit = "bold")]
static FONT_LOCK_REGEXP_GROUPING_BACKSLASH: Face = Face::new();

/// The face for the brackets and bars of groups in a regexp.
#[face(group = "font-lock-faces", inherit = "bold")]
static FONT_LOCK_REGEXP_GROUPING_CONSTRUCT: Face = Face::new();
