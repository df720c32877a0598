if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'hae'

syntax iskeyword @,48-57,_,39
syntax keyword haeKeyword import data param def pred theorem decreasing forall exists if then else match as let in
syntax keyword haeKeyword fun have cases induction strong_induction rewrite at unfold calc by by_contra
syntax match haeKeyword "\<classical\ze\s\+theorem\>"
syntax keyword haeBuiltIn S int nat left right absurd trivial refl compute symm trans congr em default true false
syntax keyword haeSort Nat Int Bool Prop Sort
syntax match haeKeyword /[∀∃λ]/
" These are keywords only where they begin a declaration or a function.
syntax match haeKeyword /\v<%(sort|and|inductive)>\ze\s+\k+\s*%(\(|\{|:\=)/
syntax match haeNumber /\<\d[0-9_]*/
syntax match haeHole /?/
syntax match haeString /"[^"]*"/
syntax match haeComment +//.*+ contains=@Spell
syntax region haeBlockComment start=+/\*+ end=+\*/+ contains=haeBlockComment,@Spell

highlight default link haeKeyword Keyword
highlight default link haeBuiltIn Function
highlight default link haeSort Type
highlight default link haeNumber Number
highlight default link haeHole Todo
highlight default link haeString String
highlight default link haeComment Comment
highlight default link haeBlockComment Comment
