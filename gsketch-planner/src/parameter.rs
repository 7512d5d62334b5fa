//! Typed parameters that describe themselves, so that a front end can offer them by name.

use crate::error::{Error, Result};
use crate::message::{Message, named, say};
use crate::value::{Kind, Typed, Value};

/// One parameter of a problem, or one of the settings.
#[derive(Debug)]
pub struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
    pub(crate) kind: Kind,
    pub(crate) placeholder: &'static str,
    pub(crate) is_required: bool,
    /// Names between spaces, of which none may be given with it.
    pub(crate) excludes: &'static str,
    /// Names between spaces, which must all be given with it. Of `a|b` one suffices.
    pub(crate) needs: &'static str,
}

impl Parameter {
    /// Its name, in lower case with underscores.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it does. Other parameters are named in backticks.
    pub fn help(&self) -> &'static str {
        self.help.trim_start()
    }

    /// The values that it takes.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// What stands for its value in the help, such as `K`.
    pub fn placeholder(&self) -> &'static str {
        self.placeholder
    }

    /// Whether the problem cannot do without it.
    pub fn is_required(&self) -> bool {
        self.is_required
    }
}

/// A struct that [`parameters!`] has declared.
pub(crate) trait Parameters {
    /// Sets a field, unless there is none of that name.
    fn set(&mut self, name: &str, value: &Value) -> Result<bool>;

    /// Those that are not at their defaults.
    fn given(&self) -> Vec<&'static Parameter>;
}

pub(crate) fn typed<T: Typed>(name: &str, value: &Value) -> Result<T> {
    T::from_value(value.clone()).map_err(|expected| {
        let invalid = format!("invalid value '{value}' for '");
        Error::usage(say![invalid, named(name), format!("': {expected}")])
    })
}

/// Checks that the parameters which were `given` go together.
pub(crate) fn check_together(given: &[&Parameter]) -> Result {
    let is_given = |name: &str| given.iter().any(|other| other.name == name);
    for one in given {
        if let Some(other) = one.excludes.split_whitespace().find(|other| is_given(other)) {
            return Err(Error::usage(say![named(one.name), " cannot be used with ", named(other)]));
        }
        let mut needs = one.needs.split_whitespace();
        if let Some(choice) = needs.find(|choice| !choice.split('|').any(is_given)) {
            let choice = choice.split('|').flat_map(|other| [" or ".into(), named(other)]).skip(1);
            let error = Error::usage(say![named(one.name), " needs "]);
            return Err(error.followed_by(Message(choice.collect())));
        }
    }
    Ok(())
}

/// The first of its arguments.
macro_rules! first {
    ($first:ty $(, $rest:ty)*; type) => {
        $first
    };
    ($first:expr $(, $rest:expr)*) => {
        $first
    };
}

/// Declares a struct of parameters, with a constructor for the required ones, a builder method for
/// each other, and a [`Parameter`] for all. One without a type is a switch. The fields that follow
/// `with` are no parameters.
macro_rules! parameters {
    (
        $(#[doc = $doc:literal])+
        $name:ident($($(#[doc = $its_doc:literal])+ $required:ident: $its_type:ty = $its_placeholder:literal),*) {
            $(
                $(#[doc = $help:literal])+
                $field:ident $(: $type:ty = $placeholder:literal)?
                $(, excludes $excludes:literal)? $(, needs $needs:literal)?;
            )*
        }
        $(with { $($extra:tt)+ })?
    ) => {
        $(#[doc = $doc])+
        #[derive(Clone, Debug, Default)]
        pub struct $name {
            $(pub(crate) $required: $its_type,)*
            $(pub(crate) $field: $crate::parameter::first!($(Option<$type>,)? bool; type),)*
            $($($extra)+)?
        }

        const _: () = {
            #[allow(unused_imports)]
            use $crate::{parameter::{Parameter, Parameters, first, typed}, value::{Typed, Value}};

            #[allow(clippy::useless_conversion, clippy::needless_update)]
            impl $name {
                pub(crate) const PARAMETERS: &[Parameter] = &[
                    $(Parameter {
                        name: stringify!($required),
                        help: concat!($($its_doc),+),
                        kind: <$its_type>::KIND,
                        placeholder: $its_placeholder,
                        is_required: true,
                        excludes: "",
                        needs: "",
                    },)*
                    $(Parameter {
                        name: stringify!($field),
                        help: concat!($($help),+),
                        kind: <first!($($type,)? bool; type)>::KIND,
                        placeholder: first!($($placeholder,)? ""),
                        is_required: false,
                        excludes: first!($($excludes,)? ""),
                        needs: first!($($needs,)? ""),
                    },)*
                ];

                /// Starts from the defaults.
                $(#[doc = concat!("- `", stringify!($required), "`:" $(, $its_doc)+)])*
                pub fn new($($required: $its_type),*) -> Self {
                    Self { $($required,)* ..Self::default() }
                }

                $(
                    $(#[doc = $help])+
                    #[must_use]
                    pub fn $field(self, value: first!($($type,)? bool; type)) -> Self {
                        Self { $field: value.into(), ..self }
                    }
                )*
            }

            #[allow(clippy::useless_conversion, unreachable_code, unused_variables)]
            impl Parameters for $name {
                fn set(&mut self, name: &str, value: &Value) -> $crate::error::Result<bool> {
                    match name {
                        $(stringify!($required) => self.$required = typed(name, value)?,)*
                        $(stringify!($field) => {
                            self.$field = typed::<first!($($type,)? bool; type)>(name, value)?.into();
                        })*
                        _ => return Ok(false),
                    }
                    Ok(true)
                }

                fn given(&self) -> Vec<&'static Parameter> {
                    let are_given = [
                        $(first!(true, $required),)*
                        $(first!($(first!(self.$field.is_some(), $placeholder),)? self.$field),)*
                    ];
                    let all = Self::PARAMETERS.iter().zip::<[bool; _]>(are_given);
                    all.filter_map(|(parameter, is_given)| is_given.then_some(parameter)).collect()
                }
            }
        };
    };
}

pub(crate) use {first, parameters};
