<macros>
    <import>options.xml</import>
    <token name="@TOOL_VERSION@">0.1.0</token>
    <token name="@VERSION_SUFFIX@">0</token>
    <token name="@PROFILE@">24.2</token>

    <xml name="edam" tokens="operation">
        <edam_topics>
            <edam_topic>topic_3930</edam_topic>
            <edam_topic>topic_0199</edam_topic>
        </edam_topics>
        <edam_operations>
            <edam_operation>@OPERATION@</edam_operation>
        </edam_operations>
    </xml>
    <xml name="requirements">
        <requirements>
            <requirement type="package" version="@TOOL_VERSION@">gls-airr</requirement>
            <container type="docker">gls-airr:@TOOL_VERSION@</container>
        </requirements>
        <stdio>
            <regex match="error: out of memory; nothing was written$" source="stderr" level="fatal_oom" description="Out of memory"/>
        </stdio>
        <version_command>gls-airr --version</version_command>
    </xml>
    <xml name="citations">
        <citations>
            <!-- In full, since Galaxy would ask another host about a bare DOI. -->
            <citation type="bibtex">@article{ralph2019,
                author = {Ralph, Duncan K. and Matsen, Frederick A.},
                title = {Per-sample immunoglobulin germline inference from {B} cell receptor deep sequencing data},
                journal = {PLoS Computational Biology},
                year = {2019},
                volume = {15},
                number = {7},
                pages = {e1007133},
                doi = {10.1371/journal.pcbi.1007133}
            }</citation>
        </citations>
    </xml>

    <!-- Galaxy would alter quotes and accents, so text is let through and quoted with shlex. -->
    <xml name="quoted_text">
        <sanitizer sanitize="false"/>
        <validator type="regex" message="Use one line of at most 1000 characters">[^\x00-\x1f]{0,1000}\Z</validator>
    </xml>

    <!-- Every command starts with this. Inputs are linked under their history names, so that
         messages and the report show names that the user knows. -->
    <token name="@START@"><![CDATA[
        #import re
        #import shlex
        #def name_of($data)
            #return $data.unsanitized.name if str($data.element_identifier) == str($data.name) else str($data.element_identifier)
        #end def
        #def short_name_of($data)
            #return re.sub(r'(?i)(?<=.)(\.(fasta|fa|fastq|fq|tsv|csv|tabular|sam|gb|genbank|embl|json|xlsx|zip|tar|tgz|txz))?(\.(gz|bz2|xz))?\Z', '', $name_of($data))
        #end def
        #set global $paths = {}
        #def link($role, $datasets)
            #for $number, $data in enumerate(filter(None, $datasets), 1)
                #set $folder = '%s_%d' % ($role, $number)
                #set $path = $folder + '/' + (re.sub(r'[^A-Za-z0-9.-]+', '_', $name_of($data))[:100].strip('.') or 'data')
                #set $target = $data.extra_files_path if $data.is_of_type('directory') else $data
                mkdir '$folder' && ln -s '$target' '$path' &&
                #silent $paths.setdefault($role, []).append($path)
            #end for
        #end def
        #def linked($role, $flag='')
            #return ' '.join(["%s '%s'" % (flag, path) for path in $paths.get($role, [])])
        #end def
    ]]></token>

    <!-- Galaxy types an uploaded table that stays compressed as plain gz. -->
    <token name="@READ_FORMATS@">fasta,fasta.gz,fasta.bz2,fastq,fastq.gz,fastq.bz2,tsv,tabular,tabular.gz,csv,gz,xlsx,json,sam,genbank,genbank.gz,embl,zip,tar,tar.gz,tar.bz2,tgz,directory</token>
    <token name="@TABLE_FORMATS@">tsv,tabular,tabular.gz,gz</token>
    <xml name="reads" token_label="Reads" token_help="FASTA, FASTQ or an AIRR table, plain or compressed; also xlsx, JSON, SAM, GenBank, EMBL, or an archive from Cell Ranger or HighV-QUEST. For paired reads, give R1 and R2 together, or run Join pairs first.">
        <conditional name="input">
            <param name="kind" type="select" label="One subject's reads are in">
                <option value="single" selected="true">One dataset (a collection gives a result for each element)</option>
                <option value="pooled">Several datasets or a collection, to be used together</option>
            </param>
            <when value="single">
                <param name="reads" type="data" format="@READ_FORMATS@" label="@LABEL@" help="@HELP@"/>
            </when>
            <when value="pooled">
                <param name="reads" type="data" format="@READ_FORMATS@" multiple="true" label="@LABEL@" help="@HELP@"/>
            </when>
        </conditional>
    </xml>
    <xml name="rearrangements">
        <expand macro="reads" label="Rearrangements" help="From Assign genes. Any other AIRR table, FASTA or FASTQ works too."/>
    </xml>
    <token name="@LINK_READS@"><![CDATA[
        #set $read_files = list($input.reads) if $input.kind == 'pooled' else [$input.reads]
        $link('reads', $read_files)
    ]]></token>
    <token name="@READS@"><![CDATA[$linked('reads') --threads "\${GALAXY_SLOTS:-1}"]]></token>
    <xml name="read_filters">
        <section name="filters" title="Which reads are used">
            <expand macro="reads_options"/>
        </section>
    </xml>
    <token name="@READ_FILTERS@"><![CDATA[
        #set $options = $filters
        @READS_OPTIONS@
    ]]></token>

    <xml name="reference" token_help="Use the same reference in every step.">
        <param argument="--species" type="select" label="Species" help="Chooses the bundled set of germline alleles.">
            <expand macro="species_choices"/>
        </param>
        <conditional name="reference">
            <param name="source" type="select" label="Germline reference">
                <option value="history" selected="true">The bundled set, or files from your history</option>
                <option value="cached">A set installed on this server</option>
            </param>
            <when value="history">
                <param name="files" argument="--reference" type="data" format="fasta,fasta.gz,json" multiple="true" optional="true" label="Your own reference" help="Leave empty for the bundled set. FASTA or AIRR GermlineSet JSON; it replaces only the segments that it holds. @HELP@"/>
            </when>
            <when value="cached">
                <param name="installed" type="select" label="Installed set" help="It replaces only the segments that it holds.">
                    <options from_data_table="gls_airr_references">
                        <validator type="no_options" message="No set is installed; ask this server's admin, or use a file from your history"/>
                    </options>
                </param>
            </when>
        </conditional>
    </xml>
    <token name="@LINK_REFERENCE@"><![CDATA[
        #if $reference.source == 'history'
            $link('reference', $reference.files or [])
        #end if
    ]]></token>
    <token name="@REFERENCE@"><![CDATA[
        --species '$species'
        #if $reference.source == 'history'
            $linked('reference', '--reference')
        #else
            --reference '$reference.installed.fields.path'
        #end if
    ]]></token>

    <!-- Galaxy will not run a saved workflow that lacks a value for an input, unless the input is
         in a repeat. So every input added since the first release is in one. -->
    <xml name="mutation_profile">
        <repeat name="profiles" title="Choice of mutation profile" max="1" help="Without one, the profile bundled for the species is used.">
            <conditional name="mutation_profile">
                <param name="source" type="select" label="Mutation profile" help="How often each change arises by hypermutation in other subjects. It helps to tell an allele from a hot spot.">
                    <option value="bundled" selected="true">The bundled one, if the species has one</option>
                    <option value="none">None: learn from this sample alone</option>
                    <option value="history">One from your history</option>
                </param>
                <when value="bundled"/>
                <when value="none"/>
                <when value="history">
                    <param name="table" argument="--profile" type="data" format="@TABLE_FORMATS@" label="Profile" help="From Learn profile."/>
                </when>
            </conditional>
        </repeat>
    </xml>
    <token name="@LINK_MUTATION_PROFILE@"><![CDATA[
        #for $choice in $profiles
            #if $choice.mutation_profile.source == 'history'
                $link('profile', [$choice.mutation_profile.table])
            #end if
        #end for
    ]]></token>
    <token name="@MUTATION_PROFILE@"><![CDATA[
        #for $choice in $profiles
            #if $choice.mutation_profile.source == 'none'
                --profile none
            #end if
        #end for
        $linked('profile', '--profile')
    ]]></token>

    <xml name="thresholds">
        <section name="thresholds" title="Thresholds" help="Few samples need these changed.">
            <section name="refinement" title="Refine genotype">
                <expand macro="refinement_options"/>
            </section>
            <section name="prune" title="Prune reference">
                <expand macro="prune_options"/>
            </section>
            <section name="clones" title="Collapse clones">
                <expand macro="clones_options"/>
            </section>
            <section name="bins" title="Build bins">
                <expand macro="bins_options"/>
            </section>
            <section name="calls" title="Call alleles">
                <expand macro="calls_options"/>
            </section>
            <section name="templates" title="Remove templates">
                <expand macro="templates_options"/>
            </section>
            <section name="clusters" title="Cluster alleles">
                <expand macro="clusters_options"/>
            </section>
        </section>
    </xml>
    <token name="@THRESHOLDS@"><![CDATA[
        #set $options = $thresholds.refinement
        @REFINEMENT_OPTIONS@
        #set $options = $thresholds.prune
        @PRUNE_OPTIONS@
        #set $options = $thresholds.clones
        @CLONES_OPTIONS@
        #set $options = $thresholds.bins
        @BINS_OPTIONS@
        #set $options = $thresholds.calls
        @CALLS_OPTIONS@
        #set $options = $thresholds.templates
        @TEMPLATES_OPTIONS@
        #set $options = $thresholds.clusters
        @CLUSTERS_OPTIONS@
    ]]></token>

    <xml name="catalogues">
        <repeat name="catalogues" title="Catalogue of alleles seen elsewhere" help="Each novel allele is looked up in these, and in the bundled OGRDB and IMGT sets. They change no call.">
            <param argument="--catalogue" type="data" format="fasta,fasta.gz,json" label="Alleles" help="Any FASTA, such as VDJbase's alleles or your lab's earlier results."/>
        </repeat>
    </xml>
    <token name="@LINK_CATALOGUES@"><![CDATA[
        #set $catalogue_files = []
        #for $choice in $catalogues
            #silent $catalogue_files.append($choice.catalogue)
        #end for
        $link('catalogue', $catalogue_files)
    ]]></token>
    <token name="@CATALOGUES@"><![CDATA[$linked('catalogue', '--catalogue')]]></token>

    <xml name="organism">
        <repeat name="organisms" title="Species for the exports" max="1" help="Without one, the exports name the species of the reference.">
            <param argument="--organism" type="text" value="" label="Scientific name" help="Such as Lama glama, or with its NCBI number, Lama glama NCBITAXON:9844.">
                <expand macro="quoted_text"/>
            </param>
        </repeat>
    </xml>
    <token name="@ORGANISM@"><![CDATA[
        #for $choice in $organisms
            --organism=$shlex.quote(str($choice.organism or ''))
        #end for
    ]]></token>

    <xml name="immcantation">
        <repeat name="layouts" title="Choice of table layout" max="1" help="For Change-O and TIgGER. Without one, the rearrangements are as AIRR defines them.">
            <param argument="--immcantation" type="boolean" truevalue="--immcantation" falsevalue="" checked="false" label="Write the rearrangements for Change-O and TIgGER" help="They need each column of an alignment to be one IMGT position, so insertions are left out of it."/>
        </repeat>
    </xml>
    <token name="@IMMCANTATION@"><![CDATA[
        #for $choice in $layouts
            $choice.immcantation
        #end for
    ]]></token>

    <xml name="v_set" tokens="help">
        <param argument="--v-set" type="data" format="fasta,fasta.gz" label="V alleles" help="@HELP@"/>
    </xml>
    <xml name="sample_name">
        <param argument="--sample-name" type="text" value="" label="Sample name" help="For the report. Leave empty for the name of the dataset.">
            <expand macro="quoted_text"/>
        </param>
    </xml>
    <token name="@SAMPLE_NAME@"><![CDATA[--sample-name=$shlex.quote(str($sample_name or '') or $short_name_of($read_files[0]))]]></token>

    <!-- Outputs that a check box turns on; each tool lists its boxes in a parameter named extras. -->
    <xml name="extras">
        <param name="extras" type="select" multiple="true" optional="true" display="checkboxes" label="Further outputs">
            <yield/>
        </param>
    </xml>
    <xml name="extra" tokens="name,box,format,file,label">
        <data name="@NAME@" format="@FORMAT@" from_work_dir="out/@FILE@" label="${tool.name} on ${on_string}: @LABEL@">
            <filter>extras and '@BOX@' in extras</filter>
        </data>
    </xml>
    <xml name="output" tokens="name,format,file,label">
        <data name="@NAME@" format="@FORMAT@" from_work_dir="out/@FILE@" label="${tool.name} on ${on_string}: @LABEL@"/>
    </xml>

    <xml name="genotype_boxes">
        <option value="gapped" selected="true">V alleles with IMGT gaps, for TIgGER and Change-O</option>
        <option value="d" selected="true">D alleles</option>
        <option value="j" selected="true">J alleles</option>
        <option value="summary" selected="true">Summary of the run (JSON)</option>
    </xml>
    <xml name="genotype_outputs">
        <expand macro="extra" name="summary" box="summary" format="json" file="summary.json" label="summary"/>
        <expand macro="extra" name="d_alleles" box="d" format="fasta" file="d_alleles.fasta" label="D alleles"/>
        <expand macro="extra" name="j_alleles" box="j" format="fasta" file="j_alleles.fasta" label="J alleles"/>
        <expand macro="extra" name="v_alleles_gapped" box="gapped" format="fasta" file="v_alleles_gapped.fasta" label="V alleles, IMGT-gapped"/>
        <expand macro="output" name="candidates" format="tabular" file="candidates.tsv" label="candidates turned down"/>
        <expand macro="output" name="genotype" format="tabular" file="genotype.tsv" label="genotype"/>
        <expand macro="output" name="v_alleles" format="fasta" file="v_alleles.fasta" label="V alleles"/>
    </xml>
    <xml name="export_boxes">
        <option value="airr" selected="true">AIRR GenotypeSet and GermlineSet (JSON)</option>
        <option value="ogrdb" selected="true">Genotype for submission to OGRDB (CSV)</option>
    </xml>
    <xml name="export_outputs">
        <expand macro="extra" name="ogrdb_genotype" box="ogrdb" format="csv" file="ogrdb_genotype.csv" label="OGRDB genotype"/>
        <expand macro="extra" name="airr_germline_set" box="airr" format="json" file="germline_set.airr.json" label="AIRR GermlineSet"/>
        <expand macro="extra" name="airr_genotype" box="airr" format="json" file="genotype.airr.json" label="AIRR GenotypeSet"/>
    </xml>
    <xml name="report_outputs">
        <expand macro="output" name="report_html" format="html" file="report.html" label="report (web page)"/>
        <expand macro="output" name="report_pdf" format="pdf" file="report.pdf" label="report (PDF)"/>
    </xml>

    <xml name="cohort_name">
        <param argument="--cohort-name" type="text" value="" label="Name of the cohort" help="For the report and the exports.">
            <expand macro="quoted_text"/>
        </param>
    </xml>
    <xml name="cohort_boxes">
        <option value="tables" selected="true">Alleles by subject, deleted genes and the identity matrix, as tables</option>
        <option value="airr" selected="true">The cohort's AIRR GenotypeSets and GermlineSet (JSON)</option>
        <option value="multiqc" selected="true">Table for MultiQC</option>
    </xml>
    <xml name="cohort_outputs">
        <expand macro="extra" name="multiqc" box="multiqc" format="tabular" file="gls_airr_mqc.tsv" label="table for MultiQC"/>
        <expand macro="extra" name="airr_germline_set" box="airr" format="json" file="germline_set.airr.json" label="AIRR GermlineSet"/>
        <expand macro="extra" name="airr_genotypes" box="airr" format="json" file="genotype.airr.json" label="AIRR GenotypeSets"/>
        <expand macro="extra" name="identity" box="tables" format="tabular" file="identity.tsv" label="identity matrix"/>
        <expand macro="extra" name="deletions" box="tables" format="tabular" file="deletions.tsv" label="deleted genes"/>
        <expand macro="extra" name="presence" box="tables" format="tabular" file="presence.tsv" label="alleles by subject"/>
        <expand macro="output" name="subject_table" format="tabular" file="subjects.tsv" label="subjects"/>
        <expand macro="output" name="samples" format="tabular" file="samples.tsv" label="samples"/>
        <expand macro="output" name="alleles" format="tabular" file="alleles.tsv" label="alleles"/>
        <expand macro="output" name="report" format="html" file="report.html" label="cohort report (web page)"/>
    </xml>
    <token name="@HELP_COHORT@"><![CDATA[
- **Cohort report**: the flagged samples, the novel alleles and their carriers, and a heat map of
  genotypes and deletions. If Galaxy shows it as plain text, download it.
- **Samples**: each is *ok*, a *swap*, a *mixture*, or *unknown* for want of data.
- **Alleles**: a row for each, with its carriers and frequency.
    ]]></token>

    <!-- The alleles that make_test_data.sh simulates. -->
    <token name="@NOVEL@">IGHV4-34*01_C120A_A234T</token>
    <token name="@TEMPLATE@">IGHV4-34*01</token>
    <token name="@DELETION@">IGHV6-1*01_del85-87</token>
    <xml name="test_reads" token_file="rearrangements.tsv.gz" token_ftype="tabular.gz">
        <conditional name="input">
            <param name="kind" value="single"/>
            <param name="reads" value="@FILE@" ftype="@FTYPE@"/>
        </conditional>
    </xml>
    <!-- A V allele ends by base 296, which is IMGT position 320. -->
    <xml name="has_imgt_coordinates">
        <has_text text="&#009;1&#009;320&#009;"/>
    </xml>
    <xml name="test_error" tokens="text">
        <assert_stderr>
            <has_text text="@TEXT@"/>
        </assert_stderr>
    </xml>

    <token name="@HELP_STEP@"><![CDATA[
This is one step of the gls-airr method. **Infer germline** runs all the steps at once; use the
single steps to see what each does, or to change one.
    ]]></token>
    <token name="@HELP_REFERENCE@"><![CDATA[
**The reference**

Choose the species, and a bundled set of its known alleles is used. To use other alleles, add a
FASTA file (with or without IMGT gaps) or an AIRR GermlineSet JSON, or choose a set that this
server's admin has installed. It replaces only the segments that it holds: a file of IGHV alleles
keeps the bundled D and J genes and light chains. The human and mouse sets include the T cell
receptors. The cynomolgus, rat, rabbit and alpaca sets are starting sets, which lack many genes.
    ]]></token>
    <token name="@HELP_ARCHIVES@"><![CDATA[
An archive of Cell Ranger's output folder, or the one from HighV-QUEST, works too. When you upload
a ``.txz`` or another tar file, set its type to ``tar``.
    ]]></token>
    <token name="@HELP_GENOTYPE@"><![CDATA[
- **V alleles**: the subject's personal set, as FASTA. A novel allele is named after its nearest
  known allele and its changes: ``IGHV1-8*02_G234T`` has T for G at IMGT position 234.
- **Genotype**: a row for each allele, with its evidence and a confidence from 0 to 1.
- **Candidates turned down**: each with the reason. One marked *possible* may be real, but these
  reads do not prove it.
    ]]></token>
    <token name="@HELP_REPORT@"><![CDATA[
- **Report**, as a PDF and as a web page: the alleles, how sure each is, and the evidence for each
  novel one. If Galaxy shows the web page as plain text, download it or open the PDF.
    ]]></token>
</macros>
