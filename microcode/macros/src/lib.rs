//! The macro that captures sequencer routines.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;

/// Captures routines as a `c6k_microcode::Source`; that crate's documentation gives the language.
#[proc_macro]
pub fn routines(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut constants = Vec::new();
    let text = extract_constants(input.into(), &mut constants).to_string();
    quote! {
        ::c6k_microcode::Source::new(#text, vec![#(::c6k_microcode::Constant::from(#constants)),*])
    }
    .into()
}

/// Replaces what rustc is to evaluate by `__N`, where N is its place in `constants`.
fn extract_constants(input: TokenStream, constants: &mut Vec<TokenStream>) -> TokenStream {
    let tokens: Vec<TokenTree> = input.into_iter().collect();
    let mut output = TokenStream::new();
    let mut rest = tokens.as_slice();
    while let Some(first) = rest.first() {
        let (token, length) = if let Some((constant, length)) = leading_constant(rest) {
            let name = format!("__{}", constants.len());
            constants.push(constant);
            (Ident::new(&name, Span::call_site()).into(), length)
        } else if let TokenTree::Group(group) = first {
            let inner = extract_constants(group.stream(), constants);
            (Group::new(group.delimiter(), inner).into(), 1)
        } else {
            (first.clone(), 1)
        };
        output.extend::<[TokenTree; 1]>([token]);
        rest = &rest[length..];
    }
    output
}

/// The `const` block or upper-case path that `tokens` begins with, and its length in tokens.
fn leading_constant(tokens: &[TokenTree]) -> Option<(TokenStream, usize)> {
    use TokenTree::{Group, Ident, Punct};
    match tokens {
        [Ident(word), Group(block), ..] if word == "const" => {
            // Braces of our own, or rustc would call them needless.
            let body = block.stream();
            Some((quote!({ #body }), 2))
        }
        [Ident(_), Punct(a), Punct(b), rest @ ..] if a.as_char() == ':' && b.as_char() == ':' => {
            let length = 3 + leading_constant(rest)?.1;
            Some((tokens[..length].iter().cloned().collect(), length))
        }
        [Ident(name), ..] if name.to_string().starts_with(char::is_uppercase) => {
            Some((quote!(#name), 1))
        }
        _ => None,
    }
}
